# The steps that the tests call. This file is yours: replace each failure with code that drives or checks your system.
# When the model gains a step, write the stubs to another file and copy the new one over.

*** Keywords ***
Clean Up
    [Documentation]    Runs after each test.
    No Operation

Start At New (8kdm)
    Fail    Not implemented: Start at New

Do Accept the fix (41e6)
    Fail    Not implemented: Accept the fix

Do Ask the reporter (7q0a)
    Fail    Not implemented: Ask the reporter

Do Assign (ose4)
    Fail    Not implemented: Assign

Do Close as a duplicate (ab2e)
    Fail    Not implemented: Close as a duplicate

Do Fix (1o2c)
    Fail    Not implemented: Fix

Do Get an answer (a4ov)
    Fail    Not implemented: Get an answer

Do Let 14 days pass (24db)
    Fail    Not implemented: Let 14 days pass

Do Reject the fix (eo09)
    Fail    Not implemented: Reject the fix

Check Closed (1mvg)
    Fail    Not implemented: Check that the state is Closed

Check New (8kdm)
    Fail    Not implemented: Check that the state is New

Check Open (9049)
    Fail    Not implemented: Check that the state is Open

Check Resolved (knc1)
    Fail    Not implemented: Check that the state is Resolved

Check Waiting (so8d)
    Fail    Not implemented: Check that the state is Waiting
