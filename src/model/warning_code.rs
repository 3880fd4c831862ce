//! The kinds of warning. docs/warnings.md says what each means, and a test holds its table to this list.

use crate::choice::choice;

choice! {
    /// What kind of thing a [`Warning`](super::Warning) says. The names are stable.
    pub(crate) enum WarningCode as "code of a warning" {
        ActionNotEvaluated = "action_not_evaluated",
        AmbiguousEvents = "ambiguous_events",
        AssumedCell = "assumed_cell",
        AssumedColumns = "assumed_columns",
        AssumedDecimalMark = "assumed_decimal_mark",
        AssumedDirection = "assumed_direction",
        AssumedEnd = "assumed_end",
        AssumedInitialState = "assumed_initial_state",
        AssumedMerge = "assumed_merge",
        AssumedParent = "assumed_parent",
        AssumedPriority = "assumed_priority",
        AssumedStart = "assumed_start",
        AttachedEdge = "attached_edge",
        AttachedLabel = "attached_label",
        BlockedElement = "blocked_element",
        ConstantVariable = "constant_variable",
        DanglingFlow = "dangling_flow",
        DeadEnd = "dead_end",
        Deadlock = "deadlock",
        Departure = "departure",
        DuplicateEdge = "duplicate_edge",
        EdgeToGroup = "edge_to_group",
        EdgeWithoutArrow = "edge_without_arrow",
        EncodingGuessed = "encoding_guessed",
        EndsOnlyByTry = "ends_only_by_try",
        FlattenedState = "flattened_state",
        ForcedStartEdge = "forced_start_edge",
        ForkAsChoice = "fork_as_choice",
        GuardGap = "guard_gap",
        GuardNotEvaluated = "guard_not_evaluated",
        GuardOverlap = "guard_overlap",
        IgnoredArrowhead = "ignored_arrowhead",
        IgnoredColumn = "ignored_column",
        IgnoredDiagram = "ignored_diagram",
        IgnoredElement = "ignored_element",
        IgnoredField = "ignored_field",
        IgnoredFile = "ignored_file",
        IgnoredInclude = "ignored_include",
        IgnoredLabel = "ignored_label",
        IgnoredLine = "ignored_line",
        IgnoredPositions = "ignored_positions",
        IgnoredShape = "ignored_shape",
        IgnoredStart = "ignored_start",
        IgnoredTable = "ignored_table",
        ImplicitSplit = "implicit_split",
        ImporterLimit = "importer_limit",
        IncludeIgnored = "include_ignored",
        IndistinguishableStates = "indistinguishable_states",
        Infeasible = "infeasible",
        InputChanges = "input_changes",
        InvalidTest = "invalid_test",
        InvisibleEdge = "invisible_edge",
        JoinedLines = "joined_lines",
        JoinedTables = "joined_tables",
        LongSuite = "long_suite",
        LooseEdge = "loose_edge",
        MergedEdge = "merged_edge",
        MergedTags = "merged_tags",
        MessageFlow = "message_flow",
        MixedScopes = "mixed_scopes",
        MoreWarnings = "more_warnings",
        NameIgnored = "name_ignored",
        NeverFires = "never_fires",
        NoAreaPath = "no_area_path",
        NoInvalidEvents = "no_invalid_events",
        NoRequirements = "no_requirements",
        NoSource = "no_source",
        NoTestPath = "no_test_path",
        NoTests = "no_tests",
        NotFoundWithinLimit = "not_found_within_limit",
        NotLiteral = "not_literal",
        OptionIgnored = "option_ignored",
        OptionsNotCounted = "options_not_counted",
        OtherCriterion = "other_criterion",
        OtherModel = "other_model",
        OverBudget = "over_budget",
        PreprocessorIgnored = "preprocessor_ignored",
        ReducedInterleavings = "reduced_interleavings",
        RenumberedEdges = "renumbered_edges",
        ReversedEdge = "reversed_edge",
        SameExternalId = "same_external_id",
        SeveralTests = "several_tests",
        SharedStateActions = "shared_state_actions",
        SimilarNames = "similar_names",
        SimplifiedElement = "simplified_element",
        SinksIgnored = "sinks_ignored",
        SomeCombinations = "some_combinations",
        SplitLabel = "split_label",
        SplitName = "split_name",
        TwoWayEdge = "two_way_edge",
        UncaughtError = "uncaught_error",
        UncertainEvent = "uncertain_event",
        UnclosedBlock = "unclosed_block",
        UnconnectedElement = "unconnected_element",
        UncoverableName = "uncoverable_name",
        UndefinedUse = "undefined_use",
        UnfinishedTest = "unfinished_test",
        UnknownField = "unknown_field",
        UnknownStart = "unknown_start",
        UnlistedNode = "unlisted_node",
        UnmatchedResult = "unmatched_result",
        UnmatchedSharedState = "unmatched_shared_state",
        Unreachable = "unreachable",
        UnusedDef = "unused_def",
        UnusedInput = "unused_input",
        VariableUnset = "variable_unset",
    }
}

#[cfg(test)]
mod tests {
    use super::WarningCode;
    use crate::choice::Choice;

    #[test]
    fn the_manual_has_one_row_for_each_code() {
        let (_, tables) = include_str!("../../docs/warnings.md").split_once("\n## ").unwrap();
        let mut rows: Vec<&str> =
            tables.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
        let mut codes = WarningCode::names();
        rows.sort_unstable();
        codes.sort_unstable();
        assert_eq!(rows, codes);
    }
}
