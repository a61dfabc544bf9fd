// Ranks are the same release on like machines, so a message is a struct as it lies in memory, and
// then any counterexamples as JSON.
#include "search/cluster/remote.h"

#include "search/checkpoint/checkpoint.h"
#include "search/checkpoint/records.h"
#include "search/cluster/cluster.h"
#include "search/driver/schedule.h"

#include <string.h>

static const double remote_slice = 0.25; // seconds

typedef enum { ASK_NEXT, ASK_WANTS, ASK_RULED } Ask;

typedef struct {
  uint64_t digest;
  Ask ask;
  size_t cases; // how many the rank has
  double slice;
  Job job;
} Request;

// Follows an ASK_RULED.
typedef struct {
  Code code;
  Verdict verdict; // its pointers mean nothing to the receiver
} Ruled;

typedef struct {
  Turn turn; // to ASK_WANTS, TURN_WORK means yes
  Job job;
  uint32_t engine;
} Reply;

static uint64_t digest_all(const Spec *spec, const Goal *goal) {
  const uint64_t digest = digest_number(digest_spec(spec), digest_space(goal));
  return digest_text(digest_number(digest, digest_cut(goal, real_engines)), C8OPT_VERSION);
}

static void take_ruling(const Host *host, const Desk *desk, const Job *job, const Text *message) {
  Ruled ruled;
  memcpy(&ruled, message->bytes + sizeof(Request), sizeof ruled);
  Verdict *verdict = &ruled.verdict;
  verdict->counterexample = (Case){0};
  verdict->run = (Run){0};
  json_t *record = record_unpack(message, sizeof(Request) + sizeof ruled);
  if (verdict->status == VERDICT_WRONG &&
      !record_to_case(record, host->spec, &verdict->counterexample))
    verdict->status = VERDICT_UNKNOWN;
  desk->ruled(desk->context, job, &ruled.code, verdict);
  json_decref(record);
  verdict_free(verdict);
}

static void answer(void *context, uint32_t rank, const Text *message, Text *response) {
  Host *host = context;
  Ledger *ledger = host->ledger;
  const Desk desk = schedule_desk(ledger);
  Request request = {0};
  memcpy(&request, message->bytes, message->length < sizeof request ? 0 : sizeof request);
  if (request.digest != host->digest) {
    atomic_store(&host->stranger, rank);
    return;
  }
  Reply reply = {TURN_END, request.job, 0};
  if (request.ask == ASK_NEXT)
    reply.turn = desk.next(ledger, request.slice, &reply.job);
  else if (request.ask == ASK_WANTS)
    reply.turn = desk.wants(ledger, &request.job) ? TURN_WORK : TURN_END;
  else
    take_ruling(host, &desk, &request.job, message);
  while (request.ask == ASK_NEXT && reply.turn == TURN_WORK &&
         real_engines[reply.engine] != reply.job.stage.engine)
    reply.engine++;
  json_t *cases = json_array();
  pthread_mutex_lock(&ledger->lock);
  // A check of the best program may yet refute it, and bring more work.
  if (reply.turn == TURN_END && request.slice > 0 && !schedule_is_out(ledger))
    reply.turn = TURN_WAIT;
  for (size_t i = request.cases; i < ledger->counterexamples.count; i++)
    json_array_append_new(cases, record_of_case(ledger->counterexamples.items[i]));
  pthread_mutex_unlock(&ledger->lock);
  text_add_bytes(response, &reply, sizeof reply);
  record_pack(cases, response);
  json_decref(cases);
}

void remote_host(Host *host, const Spec *spec, Ledger *ledger) {
  *host = (Host){.spec = spec, .ledger = ledger};
  if (cluster_size() == 1)
    return;
  host->digest = digest_all(spec, ledger->goal);
  cluster_serve(answer, host);
}

typedef struct {
  const Spec *spec;
  const SearchOptions *options;
  uint64_t digest;
  Casebook casebook; // a prefix of rank 0's
} Guest;

static Reply ask(Guest *guest, Ask kind, double slice, const Job *job, const Text *more) {
  const Request request = {guest->digest, kind, atomic_load(&guest->casebook.count), slice, *job};
  Text message = {0};
  Text response = {0};
  text_add_bytes(&message, &request, sizeof request);
  text_add_bytes(&message, text_string(more), more->length);
  cluster_ask(&message, &response);
  Reply reply = {.turn = TURN_END};
  if (response.length >= sizeof reply)
    memcpy(&reply, response.bytes, sizeof reply);
  json_t *cases = record_unpack(&response, sizeof reply);
  for (size_t i = 0; i < json_array_size(cases); i++) {
    Case test;
    if (record_to_case(json_array_get(cases, i), guest->spec, &test)) {
      casebook_add(&guest->casebook, &test);
      case_free(&test);
    }
  }
  json_decref(cases);
  text_free(&message);
  text_free(&response);
  return reply;
}

static Turn next_job(void *context, double slice, Job *job) {
  Guest *guest = context;
  const bool is_leaving = deadline_passed(guest->options->deadline);
  const Reply reply = ask(guest, ASK_NEXT, is_leaving ? 0 : slice, job, &(Text){0});
  *job = reply.job;
  job->stage.engine = real_engines[reply.engine];
  return reply.turn;
}

static bool wants_job(void *context, const Job *job) {
  return ask(context, ASK_WANTS, 0, job, &(Text){0}).turn == TURN_WORK;
}

static void send_ruling(void *context, const Job *job, const Code *code, const Verdict *verdict) {
  Text more = {0};
  text_add_bytes(&more, &(Ruled){*code, *verdict}, sizeof(Ruled));
  if (verdict->status == VERDICT_WRONG) {
    json_t *record = record_of_case(&verdict->counterexample);
    record_pack(record, &more);
    json_decref(record);
  }
  ask(context, ASK_RULED, 0, job, &more);
  text_free(&more);
}

void remote_work(const Spec *spec, const Goal *goal, const SearchOptions *options) {
  Guest guest = {.spec = spec, .options = options, .digest = digest_all(spec, goal)};
  casebook_init(&guest.casebook);
  const Desk desk = {&guest, next_job, wants_job, send_ruling, &guest.casebook, remote_slice};
  workers_run(&desk, goal, options);
  casebook_free(&guest.casebook);
}
