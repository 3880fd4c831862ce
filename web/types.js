// The shapes of the API's requests and answers, as far as the page reads them. openapi.json has them in full.

/**
 * @typedef {{id: string, label?: string, shown_as?: string, pseudo?: string}} GraphNode
 * @typedef {{nodes: string[], edges: string[]}} Ids
 * @typedef {{code: string, message: string, count?: number, line?: number, pointer?: string}} Warning
 * @typedef {{test: number, step: number, message: string}} InvalidTest
 * @typedef {Partial<Record<"tag" | "transition" | "variable" | "boundary" | "fault" | "reason" | "message", string>>} Remarks
 * @typedef {Ids & Remarks & {data?: StepData[]}} Path
 * @typedef {Ids & {cost: number, key: string, status?: string, tags?: string[], data?: StepData[]}} Test
 * @typedef {Path & {test: number | null, existing_test?: number, touring?: string}} Requirement
 * @typedef {{role: string, words?: string, guard?: string, results?: string[], decision?: string}} StepPart
 * @typedef {{part: StepPart}} StepWords
 * @typedef {{nodes: Record<string, string>, edges: Record<string, string>}} Labels
 * @typedef {{tag: string, elements: number, covered: number, tests: number[]}} TagCoverage
 * @typedef {{nodes?: string[], edges?: string[], key?: string, tags?: string[]}} PathSpec
 * @typedef {Pick<Answer, "criterion" | "labels" | "guards" | "expect" | "details">} Recorded
 * @typedef {{tests: PathSpec[]} & Partial<Recorded>} SavedAnswer
 * @typedef {PathSpec[] | SavedAnswer} Paths
 * @typedef {{graph: Graph, found_inputs?: FoundInput[], uncoverable: Ids, warnings: Warning[]}} Reading
 * @typedef {{name: string, declared: boolean, type: string, text: string}} FoundInput
 * @typedef {{step: number, values: Record<string, unknown>}} StepData
 * @typedef {{files: File[], options?: object}} Source The model's own files, and the options that they are read with.
 * @typedef {{criterion: string, why_criterion?: string}} Chosen
 * @typedef {Chosen & {lower_bound: number, exact: boolean, counts: {total: number}}} LowerBound
 */

/**
 * @typedef {object} GraphEdge
 * @property {string} id
 * @property {string} from
 * @property {string} to
 * @property {string} [label]
 * @property {number} [cost]
 * @property {string} [guard]
 * @property {string} [actor]
 * @property {boolean} [refused]
 * @property {string[]} [fires]
 */

/**
 * @typedef {object} Graph
 * @property {string} [name]
 * @property {GraphNode[]} nodes
 * @property {GraphEdge[]} edges
 * @property {string[]} sources
 * @property {string[]} sinks
 * @property {boolean} end_anywhere
 * @property {boolean} [reduced]
 */

/**
 * @typedef {object} Request
 * @property {Graph} graph
 * @property {string} [criterion]
 * @property {number} [n]
 * @property {number} [max_repeats]
 * @property {string[]} [include]
 * @property {string} [objective]
 * @property {number} [test_cost]
 * @property {number} [max_test_length]
 * @property {number} [max_tests]
 * @property {number} [max_total_cost]
 * @property {string} [guards]
 * @property {string[]} [external]
 * @property {string | object} [inputs]
 * @property {boolean} [boundaries]
 * @property {string} [invalid_events]
 * @property {string} [touring]
 * @property {Paths} [existing_tests]
 * @property {Paths} [required_paths]
 * @property {Paths} [forbidden_paths]
 * @property {Paths} [tests]
 * @property {Blob} [previous] a saved answer, which goes as a part of a form
 * @property {boolean} [compact]
 * @property {File[]} [log]
 * @property {string} [log_columns]
 * @property {string} [log_dates]
 * @property {File[]} [results]
 * @property {Source} [source] sent in place of `graph`, which has neither positions nor every order of parallel steps
 */

/**
 * @typedef {object} Summary
 * @property {number} requirements
 * @property {number} tests
 * @property {number} minimum_tests
 * @property {number} tests_lower_bound
 * @property {number} length
 * @property {number} [covered]
 * @property {number} [covered_upper_bound]
 * @property {number} [worth]
 * @property {number} [worth_upper_bound]
 * @property {number} [cyclomatic_number]
 */

/** @typedef {Record<"kept" | "changed" | "new" | "retired" | "fresh_tests" | "fresh_length", number>} Update */

/**
 * @typedef {object} Answer
 * @property {string} criterion
 * @property {Summary} summary
 * @property {string} headline
 * @property {string} [why_not_fewer]
 * @property {Update} [update]
 * @property {string[]} [retired]
 * @property {Path[]} [proof]
 * @property {{most_per_test: number, weights: (Path & {weight: number})[]}} [weight_proof]
 * @property {number[]} [curve]
 * @property {Path[]} [skipped]
 * @property {Requirement[]} [requirements]
 * @property {Labels} labels
 * @property {Record<string, string>} [guards]
 * @property {Record<string, string>} [expect]
 * @property {Record<string, string>} details
 * @property {Record<string, StepWords>} steps
 * @property {Path[]} infeasible
 * @property {{valid: number, covered: number, invalid: InvalidTest[]}} [existing]
 * @property {Log} [log]
 * @property {Warning[]} warnings
 */

/**
 * @typedef {object} Coverage
 * @property {string} criterion
 * @property {Record<"percent" | "requirements" | "covered" | "missing" | "infeasible" | "tests", number> & Verdicts & Faults} summary
 * @property {Log} [log]
 * @property {TestResult[]} [results]
 * @property {Suspect[]} [suspects]
 * @property {Requirement[]} covered
 * @property {TagCoverage[]} [tags]
 * @property {Path[]} missing
 * @property {Path[]} infeasible
 * @property {InvalidTest[]} invalid
 * @property {number[]} redundant
 * @property {Warning[]} warnings
 */

/**
 * @typedef {Partial<Record<"passed" | "failed" | "not_run", number>>} Verdicts
 * @typedef {{case: string, step: number}} Example
 * @typedef {Record<"cause" | "event" | "node" | "message", string> & {cases: number, examples: Example[]}} Departure
 * @typedef {Record<"events" | "cases" | "finished" | "unfinished" | "departed", number>} LogFigures
 * @typedef {LogFigures & {departures: Departure[]}} Log
 * @typedef {{test: number, key: string, outcome: string, step?: number, message?: string}} TestResult
 * @typedef {Record<"score" | "failed" | "passed" | "failed_here", number>} Evidence
 * @typedef {Evidence & {edge: string, transition?: string, probe: Test}} Suspect
 */

/** @typedef {{faults?: number, faults_found?: number}} Faults */

/**
 * @typedef {object} Compared
 * @property {string} criterion
 * @property {number} [requirements]
 * @property {number} [infeasible]
 * @property {number} [tests]
 * @property {number} [length]
 * @property {number} [cost]
 * @property {number} [faults]
 * @property {number} [faults_found]
 * @property {string} [refusal]
 * @property {string} [message]
 */

export {};
