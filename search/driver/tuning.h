// The numbers that steer the driver. They change how soon a result comes, never whether a claim
// is true. Times are in seconds. Unless a comment says otherwise, a number was set by trial on the
// bundled specs. How the explorers share their time stands in search/engines.c.
#ifndef SEARCH_DRIVER_TUNING_H
#define SEARCH_DRIVER_TUNING_H

// Work orders.
static const double LOCAL_SLICE = 0.02;  // between a worker's calls: hides the cost of the lock
static const double REMOTE_SLICE = 0.25; // the same for another rank: hides a message's delay
static const double SHORTEST_NAP = 1e-4; // of a worker that has to wait

// The order of stages.
static const double STAGE_OVERHEAD = 1e-4; // measured: opening and closing a small stage
static const double TELLING_SECONDS = 0.1; // less than this says little about a stage's speed
static const double OVERRUN_FACTOR = 4;    // a stage makes way at this many times its estimate
// A stage that has overrun for so long is postponed: nothing waits for it any more.
static const double POSTPONE_REQUIRED_AFTER = 2, POSTPONE_OPTIONAL_AFTER = 0.5;
// A postponed stage that cannot raise the lower bound is dropped if it needs so much longer.
static const double DROP_REQUIRED_BEYOND = 20, DROP_OPTIONAL_BEYOND = 2;
// An optional stage may cost this share of the work that is required anyway, or else these seconds.
static const double OPTIONAL_SHARE = 0.5;
static const double OPTIONAL_WITH_ANSWER = 0.25, OPTIONAL_WITHOUT_ANSWER = 1;
// A length is affordable if it costs less than this share of the work that is left. The next one
// then gets at least the second share of the enumerators' work.
static const double AFFORDABLE_SHARE = 0.5, NEXT_LENGTH_SHARE = 0.6;
static const double WORK_WITHOUT_LIMIT = 120; // is taken to be left, at least, without a time limit
static const double REVIEW_INTERVAL = 0.05;   // of work, between estimates of what is affordable
static const double FAR_LENGTH_FACTOR = 4;    // each length beyond reach gets so many times less
static const double WORTH_WAITING = 0.1;      // for another thread to open a stage of this cost
// A unit may always run so long: at the length that is to be ruled out next, and at any other.
static const double NEXT_UNIT_LIMIT = 10, OTHER_UNIT_LIMIT = 0.25;

// Enumeration beside the explorers, where the improver has a share of 1.
static const double ENUMERATION_HEAD_START = 0.05; // the shortest lengths cost next to nothing
static const double ENUMERATION_FIRST = 2;         // before `search` calls on the explorers
static const double ENUMERATION_SHARE_CLOSING = 2; // while it can afford to settle the length
static const double ENUMERATION_SHARE_ALONE = 0.5; // while there is nothing to improve
// While it may well find a shorter program, or the next length costs under CHEAP_SHARE of the work
// that is left; and otherwise.
static const double ENUMERATION_SHARE_NEAR = 0.25, ENUMERATION_SHARE_FAR = 0.02;
static const double CHEAP_SHARE = 0.05;
enum {
  NEAR_GAP = 2,       // between the lower bound and the best program
  FIRST_HORIZON = 8,  // the longest length that is planned at first
  HORIZON_BEYOND = 3, // and later, this far beyond the lower bound
};
// A search of an explorer's own is cut off at this many times its budget. If it must repeat, the
// clock has no say, and it is cut off after so many candidates for each second of its budget.
static const double SUBSEARCH_OVERRUN = 8, SUBSEARCH_CANDIDATES = 5e9;

// Verification. An effort is counted work, in about seconds on one core.
static const double EXPLORER_EFFORT = 0.04; // at first: most of their programs are soon beaten
static const double SURVIVOR_EFFORT =
    0.25; // at first for an enumerator's, which may end the search
static const double FIRST_CHECK_SECONDS = 2; // bounds either by the clock, for a slow machine
static const double EFFORT_GROWTH = 4;       // from one check of a program to the next
static const double CHECK_PATIENCE = 8;      // the best must have stood this many times the effort
static const double LAST_CHECK_SHARE = 0.12; // of the time or work, kept back for the last check
// Where a proof is needed and none has come after the first share of all the work, the second share
// may go to one. Running 20 instructions on 2^32 inputs takes a sixth of a minute.
static const double PROOF_SOUGHT_AFTER = 0.2, PROOF_SHARE = 0.3;
static const double LONGEST_CHECK = 300, CHECK_WITHOUT_LIMIT = 30;

#endif
