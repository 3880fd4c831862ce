//! What each file format reads as, and what is refused. docs/formats.md states the rules that these tests hold.

mod bpmn;
mod bpmn_data;
mod charts;
mod conditions;
mod damage;
mod detection;
mod documents;
mod dot;
mod drawio;
mod encodings;
mod ends;
mod graphml;
mod graphwalker;
mod limits;
mod lists;
mod mermaid;
mod plantuml;
mod replay;
mod round_trip;
mod scxml;
mod support;
mod tables;
mod xlsx;
mod xstate;
mod xstate_source;
