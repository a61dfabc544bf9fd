// Ranks are the same release on like machines, so a message is structs as they lie in memory, and
// then any counterexamples as JSON. Every reply brings the rank's findings up to date.
#include "search/cluster/remote.h"

#include "base/alloc.h"
#include "search/checkpoint/checkpoint.h"
#include "search/checkpoint/records.h"
#include "search/cluster/cluster.h"
#include "search/driver/tuning.h"

#include <stdlib.h>
#include <string.h>

typedef enum { ASK_NEXT, ASK_WANTS, ASK_SUBMIT } RequestKind;

// How much of rank 0's findings a rank has.
typedef struct {
  size_t cases, starts;
  Merit best;
} Mirrored;

// An Offer follows an ASK_SUBMIT. Its pointers mean nothing to the receiver.
typedef struct {
  uint64_t digest;
  RequestKind kind;
  Mirrored mirrored;
  double slice;
  WorkOrder order;
} RemoteRequest;

// The new starts follow, then the best Code if that is new, and then the new counterexamples.
typedef struct {
  DispatchStatus status; // to ASK_WANTS, DISPATCH_WORK means yes
  WorkOrder order;
  Mirrored mirrored;
} RemoteReply;

static uint64_t digest_all(const SearchContext *context) {
  json_t *plan = checkpoint_plan(context);
  Text text FREED_BY(text_free) = {0};
  record_pack(plan, &text);
  const uint64_t digest = digest_text(digest_text(0, text_string(&text)), C8OPT_VERSION);
  json_decref(plan);
  return digest;
}

static void take_offer(Driver *driver, const WorkOrder *order, const Text *message) {
  Offer offer;
  memcpy(&offer, message->bytes + sizeof(RemoteRequest), sizeof offer);
  Verdict *verdict = &offer.verdict;
  offer.found_by = NULL;
  verdict->counterexample = (Case){0};
  verdict->run = (Run){0};
  json_t *record = record_unpack(message, sizeof(RemoteRequest) + sizeof offer);
  if (verdict->status == VERDICT_WRONG &&
      !record_to_case(record, driver->options->spec, &verdict->counterexample))
    verdict->status = VERDICT_UNKNOWN;
  driver_dispatcher(driver).submit(driver, order, &offer);
  json_decref(record);
  case_free(&verdict->counterexample);
}

static void add_findings(Findings *findings, Mirrored had, RemoteReply *reply, Text *response) {
  Code best = {0};
  reply->mirrored = (Mirrored){findings->counterexamples.count, findings->starts.count,
                               findings_best(findings, &best)};
  text_add_bytes(response, reply, sizeof *reply);
  for (size_t i = had.starts; i < reply->mirrored.starts; i++)
    text_add_bytes(response, stable_list_at(&findings->starts, i), sizeof(StartProgram));
  if (merit_compare(had.best, reply->mirrored.best))
    text_add_bytes(response, &best, sizeof best);
  json_t *cases = json_array();
  for (size_t i = had.cases; i < reply->mirrored.cases; i++)
    json_array_append_new(cases, record_of_case(stable_list_at(&findings->counterexamples, i)));
  record_pack(cases, response);
  json_decref(cases);
}

static void answer(void *context, uint32_t rank, const Text *message, Text *response) {
  RemoteHost *host = context;
  Driver *driver = host->driver;
  const Dispatcher dispatcher = driver_dispatcher(driver);
  RemoteRequest request = {0};
  memcpy(&request, message->bytes, message->length < sizeof request ? 0 : sizeof request);
  host->has_joined[rank] = request.digest == host->digest;
  if (!host->has_joined[rank])
    return;
  RemoteReply reply = {DISPATCH_END, .order = request.order};
  if (request.kind == ASK_NEXT)
    reply.status = dispatcher.next(driver, request.slice, &reply.order);
  else if (request.kind == ASK_WANTS)
    reply.status = dispatcher.wants(driver, &request.order) ? DISPATCH_WORK : DISPATCH_END;
  else
    take_offer(driver, &request.order, message);
  pthread_mutex_lock(&driver->lock);
  // A check of the best program may yet refute it, and bring more work.
  if (reply.status == DISPATCH_END && request.slice > 0 && !driver->over)
    reply.status = DISPATCH_WAIT;
  pthread_mutex_unlock(&driver->lock);
  add_findings(&driver->context.findings, request.mirrored, &reply, response);
}

void remote_host(RemoteHost *host, Driver *driver) {
  *host = (RemoteHost){driver, .has_joined = alloc_zeroed(cluster_size(), sizeof(bool))};
  if (cluster_size() == 1)
    return;
  host->digest = digest_all(&driver->context);
  cluster_serve(answer, host);
}

uint32_t remote_host_close(RemoteHost *host) {
  uint32_t rank = cluster_size() - 1;
  while (rank && host->has_joined[rank])
    rank--;
  free(host->has_joined);
  return rank;
}

typedef struct {
  SearchContext context;
  uint64_t digest;
  pthread_mutex_t lock; // one question at a time, so that replies are taken in order
  Mirrored mirrored;
} RemoteGuest;

static void take_findings(RemoteGuest *guest, Mirrored now, const Text *response) {
  Findings *findings = &guest->context.findings;
  size_t offset = sizeof(RemoteReply);
  StartProgram start;
  for (size_t i = guest->mirrored.starts; i < now.starts; i++, offset += sizeof start) {
    memcpy(&start, response->bytes + offset, sizeof start);
    start.engine = NULL;
    findings_add_start(findings, &start);
  }
  if (merit_compare(guest->mirrored.best, now.best)) {
    memcpy(&start.code, response->bytes + offset, sizeof start.code);
    offset += sizeof start.code;
    findings_set_best(findings, &start.code, now.best);
  }
  json_t *cases = record_unpack(response, offset);
  for (size_t i = 0; i < json_array_size(cases); i++) {
    Case test;
    if (record_to_case(json_array_get(cases, i), guest->context.options->spec, &test)) {
      findings_add_counterexample(findings, &test);
      case_free(&test);
    }
  }
  json_decref(cases);
  guest->mirrored = now;
}

static RemoteReply ask(RemoteGuest *guest, RequestKind kind, double slice, const WorkOrder *order,
                       const Text *more) {
  pthread_mutex_lock(&guest->lock);
  const RemoteRequest request = {guest->digest, kind, guest->mirrored, slice, *order};
  Text message FREED_BY(text_free) = {0};
  Text response FREED_BY(text_free) = {0};
  text_add_bytes(&message, &request, sizeof request);
  text_add_bytes(&message, text_string(more), more->length);
  cluster_ask(&message, &response);
  RemoteReply reply = {.status = DISPATCH_END};
  if (response.length >= sizeof reply) {
    memcpy(&reply, response.bytes, sizeof reply);
    take_findings(guest, reply.mirrored, &response);
  }
  pthread_mutex_unlock(&guest->lock);
  return reply;
}

static DispatchStatus next_order(void *context, double slice, WorkOrder *order) {
  RemoteGuest *guest = context;
  const bool is_leaving = deadline_passed(guest->context.options->deadline);
  const RemoteReply reply = ask(guest, ASK_NEXT, is_leaving ? 0 : slice, order, &(Text){0});
  *order = reply.order;
  order->stage.engine = guest->context.engines[order->engine].engine;
  return reply.status;
}

static bool wants_order(void *context, const WorkOrder *order) {
  return ask(context, ASK_WANTS, 0, order, &(Text){0}).status == DISPATCH_WORK;
}

static void submit_offer(void *context, const WorkOrder *order, const Offer *offer) {
  RemoteGuest *guest = context;
  Text more FREED_BY(text_free) = {0};
  text_add_bytes(&more, offer, sizeof *offer);
  if (offer->verdict.status == VERDICT_WRONG) {
    json_t *record = record_of_case(&offer->verdict.counterexample);
    record_pack(record, &more);
    json_decref(record);
  }
  // An explorer must know its own program when that comes back as a start.
  if (offer->verdict.status == VERDICT_CORRECT && order->entry == NO_STAGE)
    findings_add_start(&guest->context.findings,
                       &(StartProgram){offer->code, guest->context.engines[order->engine].engine,
                                       !offer->is_start});
  ask(guest, ASK_SUBMIT, 0, order, &more);
}

void remote_work(const Goal *goal, const SearchOptions *options) {
  RemoteGuest *guest = alloc_zeroed(1, sizeof *guest);
  context_init(&guest->context, goal, options, cluster_rank());
  pthread_mutex_init(&guest->lock, NULL);
  guest->digest = digest_all(&guest->context);
  guest->mirrored.best.length = NO_PROGRAM;
  workers_run(&(Dispatcher){guest, next_order, wants_order, submit_offer, REMOTE_SLICE},
              &guest->context);
  context_free(&guest->context);
  free(guest);
}
