# The steps that the tests call. This file is yours: replace each failure with code that drives or checks your system.
# When the model gains a step, write the stubs to another file and copy the new one over.

*** Keywords ***
Clean Up
    [Documentation]    Runs after each test.
    No Operation

Start At Trip is over (4k55)
    Fail    Not implemented: Start at Trip is over

Do Approved no (jlh5)
    Fail    Not implemented: Approved? no

Do Approved receipt missing (hc74)
    Fail    Not implemented: Approved? receipt missing

Do Approved yes (6qg7)
    Fail    Not implemented: Approved? yes

Do Correct the claim (rnng)
    Fail    Not implemented: Correct the claim

Do File the receipts (j869)
    Fail    Not implemented: File the receipts

Do Pay the employee (3kra)
    Fail    Not implemented: Pay the employee

Do Review the claim (cr6m)
    Fail    Not implemented: Review the claim

Do Submit the claim (u8o8)
    Fail    Not implemented: Submit the claim

Do Trip is over (4k55)
    Fail    Not implemented: Trip is over

Check Claim paid (f9qu)
    Fail    Not implemented: Check that the state is Claim paid

Check Claim rejected (200l)
    Fail    Not implemented: Check that the state is Claim rejected

Check Correct the claim (rnng)
    Fail    Not implemented: Check that the state is Correct the claim

Check File the receipts also open Pay the employee (i8k7)
    Fail    Not implemented: Check that the state is File the receipts (also open: Pay the employee)

Check Pay the employee (3kra)
    Fail    Not implemented: Check that the state is Pay the employee

Check Review the claim (cr6m)
    Fail    Not implemented: Check that the state is Review the claim

Check Submit the claim (u8o8)
    Fail    Not implemented: Check that the state is Submit the claim

Check Trip is over (4k55)
    Fail    Not implemented: Check that the state is Trip is over
