//! Feature files. The official parser reads them in tests/integrations.

use crate::support::{export, guarded, keys};

#[test]
fn a_feature_names_its_guards_and_what_it_cannot_cover() {
    let key = &keys(&guarded())[0];
    let digit = |letter| "0123456789ABCDEFGHJKMNPQRSTVWXYZ".find(letter).unwrap() as u64;
    let number = key[1..].chars().fold(0, |number, letter| 32 * number + digit(letter));
    assert_eq!(
        export(&guarded(), "gherkin").replace(key, "KEY").replace(&number.to_string(), "NUMBER"),
        "\
Feature: Edge coverage
  Edge coverage. 1 test, 5 steps: fewest possible, shortest possible; covers 3 of 4 edges.

  # Infeasible: a —never [n < 0]→ t. Impossible: guards or forbidden paths rule out every test that holds it.

  @KEY @id:NUMBER
  Scenario: KEY from s: go → try → try → try → open
    Given the test starts at s
    When go
    Then the state is a
    When try
    Then the state is a
    When try
    Then the state is a
    When try
    Then the state is a
    # guard: n >= 3
    When open
    Then the state is t
"
    );
}
