# The steps that the tests call. This file is yours: replace each failure with code that drives or checks your system.
# When the model gains a step, write the stubs to another file and copy the new one over.

*** Keywords ***
Clean Up
    [Documentation]    Runs after each test.
    No Operation

Start At s (ebp3)
    Fail    Not implemented: Start at s

Do go (cgnk)
    Fail    Not implemented: go

Do never (nmrk)
    Fail    Not implemented: never

Do open (tqpj)
    Fail    Not implemented: open

Do try (nnot)
    Fail    Not implemented: try

Check a (06c4)
    Fail    Not implemented: Check that the state is a

Check s (ebp3)
    Fail    Not implemented: Check that the state is s

Check t (fvq3)
    Fail    Not implemented: Check that the state is t
