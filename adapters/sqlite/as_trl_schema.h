/* What version 6 of the AS database adds for the revocation list. */
#define TRL_STEP_6 ""
