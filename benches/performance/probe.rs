//! Times one request in a process of its own, so that the peak memory is that request's.

use std::io::{self, Read, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use testpaths::{Control, Limits, Output, Stage};

use crate::support::case::Case;

/// Makes this program the process that is measured.
pub const FLAG: &str = "--probe";

/// Work is repeated at least this often, and until this much time has passed.
const FEWEST_RUNS: usize = 3;
const ENOUGH_SECONDS: f64 = 0.3;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Job {
    Count,
    /// A solve with `include: []`.
    Solve,
    /// A solve whose tests are written, in the format at this place in [`OUTPUTS`], and thrown away.
    Write(usize),
}

pub const OUTPUTS: [(Output, &str); 4] =
    [(Output::Json, "json"), (Output::Text, "text"), (Output::Csv, "csv"), (Output::Gherkin, "gherkin")];

/// The median run of a job.
#[derive(Default, Serialize, Deserialize)]
pub struct Reading {
    pub seconds: f64,
    stages: Vec<(String, f64)>,
    /// The solve's summary with the number of `infeasible`, the count, or `{"refusal": code}`.
    pub answer: Value,
    pub bytes_written: u64,
    peak_kibibytes: Option<u64>,
}

impl Reading {
    pub fn of(job: Job, case: &Case) -> Self {
        Self::of_request(job, &case.json())
    }

    pub fn of_request(job: Job, request: &str) -> Self {
        let mut command = Command::new(std::env::current_exe().expect("this program's path"));
        command.args([FLAG, &json!(job).to_string()]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().expect("a process");
        child.stdin.take().expect("a pipe").write_all(request.as_bytes()).expect("the process reads its request");
        serde_json::from_slice(&child.wait_with_output().expect("the process ends").stdout).expect("a reading")
    }

    pub fn seconds_in(&self, stage: Stage) -> f64 {
        self.stages.iter().filter(|(name, _)| name == stage.name()).map(|(_, seconds)| seconds).sum()
    }

    pub fn figure(&self, field: &str) -> f64 {
        self.answer[field].as_f64().unwrap_or_else(|| panic!("{} has no {field}", self.answer))
    }

    pub fn peak(&self) -> String {
        let mebibytes = |peak: u64| format!("{} MiB", crate::table::grouped(peak.div_ceil(1024)));
        self.peak_kibibytes.map_or_else(|| "unknown".to_owned(), mebibytes)
    }
}

/// The measured side: takes a request on standard input, and prints a [`Reading`].
pub fn serve(job: &str) {
    let job = serde_json::from_str(job).expect("a job");
    let mut body = Vec::new();
    io::stdin().read_to_end(&mut body).expect("a request");
    let mut first_peak = None;
    let (seconds, reading) = median_run(|| {
        let mut reading = Reading::default();
        if let Err(error) = work(job, &body, &mut reading) {
            reading.answer = json!({"refusal": error.code()});
        }
        reading.peak_kibibytes = *first_peak.get_or_insert_with(|| kibibytes("/proc/self/status", "VmHWM"));
        reading
    });
    println!("{}", json!(Reading { seconds, ..reading }));
}

fn work(job: Job, body: &[u8], reading: &mut Reading) -> testpaths::Result<()> {
    let (limits, start) = (Limits::default(), Instant::now());
    let mut request = testpaths::read(body, None, None, &limits, &Control::new())?;
    reading.stages.push((Stage::Read.name().to_owned(), start.elapsed().as_secs_f64()));
    let control = Control::new().with_spare_core(|| true);
    request.include.tests = matches!(job, Job::Write(_));
    if let Job::Count = job {
        let counted = testpaths::lower_bound(request, &limits, &control)?;
        reading.answer = json!({"total": counted.counts.total, "exact": counted.exact});
    } else {
        let answer = testpaths::solve(request, &limits, &control)?;
        reading.answer = json!(answer.summary());
        reading.answer["infeasible"] = json!(answer.infeasible().count());
        if let Job::Write(output) = job {
            let out = ByteCounter(&mut reading.bytes_written);
            testpaths::write(&answer, OUTPUTS[output].0, &control, out).expect("the tests are written");
        }
    }
    reading.stages.extend(control.timings().iter().map(|(stage, time)| (stage.name().to_owned(), time.as_secs_f64())));
    Ok(())
}

/// Repeats `work`, and gives the seconds and the result of the median run.
pub fn median_run<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let (mut runs, start) = (Vec::new(), Instant::now());
    while runs.len() < FEWEST_RUNS || start.elapsed().as_secs_f64() < ENOUGH_SECONDS {
        runs.push(timed(&mut work));
    }
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    runs.swap_remove(runs.len() / 2)
}

pub fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (start.elapsed().as_secs_f64(), result)
}

struct ByteCounter<'a>(&'a mut u64);

impl Write for ByteCounter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        *self.0 += std::hint::black_box(bytes).len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// One line on the hardware and the compiler.
pub fn machine() -> String {
    let processor = field("/proc/cpuinfo", "model name").unwrap_or_else(|| std::env::consts::ARCH.to_owned());
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let memory = kibibytes("/proc/meminfo", "MemTotal").map(|total| format!(", {} GiB", total.div_ceil(1 << 20)));
    let version = Command::new("rustc").arg("--version").output().expect("rustc runs").stdout;
    let version = String::from_utf8_lossy(&version);
    let (system, version) = (std::env::consts::OS, version.split(" (").next().unwrap_or_default());
    format!("Measured on: {processor}, {cores} cores{}, {system}, {version}.\n", memory.unwrap_or_default())
}

/// A value from one of Linux's `name: value` files. Other systems have none.
fn field(file: &str, name: &str) -> Option<String> {
    let text = std::fs::read_to_string(file).ok()?;
    Some(text.lines().find(|line| line.starts_with(name))?.split_once(':')?.1.trim().to_owned())
}

pub fn kibibytes(file: &str, name: &str) -> Option<u64> {
    field(file, name)?.strip_suffix(" kB")?.parse().ok()
}
