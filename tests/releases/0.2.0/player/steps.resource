# The steps that the tests call. This file is yours: replace each failure with code that drives or checks your system.
# When the model gains a step, write the stubs to another file and copy the new one over.

*** Keywords ***
Clean Up
    [Documentation]    Runs after each test.
    No Operation

Start At off (jn9c)
    Fail    Not implemented: Start at off

Do advert over (ktvj)
    Fail    Not implemented: advert.over

Do call (phnr)
    Fail    Not implemented: call

Do hangup (1649)
    Fail    Not implemented: hangup

Do mute (mocj)
    Fail    Not implemented: mute

Do play (e3on)
    Fail    Not implemented: play

Do power (jeps)
    Fail    Not implemented: power

Do skip (qgk1)
    Fail    Not implemented: skip

Do stop (smrr)
    Fail    Not implemented: stop

Do unplug (unsn)
    Fail    Not implemented: unplug

Check advert loud (9mul)
    Fail    Not implemented: Check that the state is advert + loud

Check advert muted (rcaj)
    Fail    Not implemented: Check that the state is advert + muted

Check off (jn9c)
    Fail    Not implemented: Check that the state is off

Check playing loud (5q23)
    Fail    Not implemented: Check that the state is playing + loud

Check playing muted (lvbo)
    Fail    Not implemented: Check that the state is playing + muted

Check stopped loud (tlpi)
    Fail    Not implemented: Check that the state is stopped + loud

Check stopped muted (oi3l)
    Fail    Not implemented: Check that the state is stopped + muted

Check talking (lgb0)
    Fail    Not implemented: Check that the state is talking

Check unplugged (f4ae)
    Fail    Not implemented: Check that the state is unplugged
