//! Each export, made by the command line and read back by a parser that shares no code with its writer.

mod code;
mod coverage;
mod data;
mod drawings;
mod gherkin;
mod importers;
mod pictures;
mod reports;
mod scenes;
mod steps;
mod support;
mod titles;
mod workbook;
