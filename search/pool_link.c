// A pool is a list of records: programs, then counterexamples. In the file a "pool" record ends it.
#include "search/pool_link.h"

#include "base/alloc.h"
#include "search/checkpoint/journal.h"
#include "search/checkpoint/records.h"
#include "search/cluster/cluster.h"

#include <pthread.h>
#include <stdlib.h>

struct PoolLink {
  const Spec *spec;
  Journal *journal;
  json_t *saved; // the list that the file ends with
  bool has_failed;
  Error error;

  pthread_mutex_t lock; // guards the rest from the thread that serves other ranks
  json_t *inbox;        // an object, with the newest list from each source
  Text outbox;
  bool is_over;
};

static json_t *holdings_json(const Spec *spec, const Holdings *held) {
  json_t *list = json_array();
  for (size_t i = 0; i < held->programs.count; i++)
    json_array_append_new(list, record_of_program(spec, &held->programs.items[i]));
  for (size_t i = 0; i < held->counterexamples.count; i++)
    json_array_append_new(list, record_of_case(&held->counterexamples.items[i]));
  return list;
}

void pool_link_read(const json_t *list, const Spec *spec, Holdings *holdings) {
  for (size_t i = 0; i < json_array_size(list); i++) {
    Program *program = record_to_program(json_array_get(list, i), spec);
    Case test;
    if (program)
      LIST_PUSH(&holdings->programs, program->code);
    else if (record_to_case(json_array_get(list, i), spec, &test))
      LIST_PUSH(&holdings->counterexamples, test);
    program_free(program);
  }
}

// The last whole list, and whatever a torn one after it holds.
static json_t *last_list(const json_t *records) {
  json_t *list = json_array();
  uint32_t ends = 0;
  for (size_t i = json_array_size(records); i-- > 1 && ends < 2;) {
    if (record_is(json_array_get(records, i), "pool"))
      ends++;
    else
      json_array_insert(list, 0, json_array_get(records, i));
  }
  return list;
}

static void answer(void *context, uint32_t rank, const Text *request, Text *reply) {
  PoolLink *link = context;
  Text source = {0};
  text_add(&source, "%u", rank);
  pthread_mutex_lock(&link->lock);
  json_object_set_new(link->inbox, source.bytes, record_unpack(request, 0));
  if (!link->is_over)
    text_add(reply, "%s", link->outbox.length ? link->outbox.bytes : "[]");
  pthread_mutex_unlock(&link->lock);
  text_free(&source);
}

PoolLink *pool_link_open(const char *path, const Spec *spec, Error *error) {
  PoolLink link = {.spec = spec, .lock = PTHREAD_MUTEX_INITIALIZER};
  if (path && cluster_rank() == 0) {
    json_t *identity =
        json_pack("{ss so}", "command", "improve", "spec", digest_json(digest_spec(spec)));
    Contents contents;
    link.journal = journal_open(path, identity, &contents, error);
    if (!link.journal)
      return NULL;
    link.saved = last_list(contents.records);
    json_decref(contents.records);
  }
  link.inbox = json_object();
  if (link.saved)
    json_object_set(link.inbox, "file", link.saved);
  PoolLink *kept = alloc_copy(&link, 1, sizeof link);
  if (cluster_size() > 1 && cluster_rank() == 0)
    cluster_serve(answer, kept);
  return kept;
}

static uint32_t program_length(const json_t *record, const Spec *spec) {
  Program *program = record_to_program(record, spec);
  const uint32_t length = program ? program->length : UINT32_MAX;
  program_free(program);
  return length;
}

// A run that is stopped before it has checked the file's best program must not drop it.
static void keep_shorter(const PoolLink *link, json_t *list) {
  uint32_t shortest = UINT32_MAX;
  for (size_t i = 0; i < json_array_size(list); i++) {
    const uint32_t length = program_length(json_array_get(list, i), link->spec);
    shortest = length < shortest ? length : shortest;
  }
  for (size_t i = 0; i < json_array_size(link->saved); i++)
    if (program_length(json_array_get(link->saved, i), link->spec) < shortest)
      json_array_append(list, json_array_get(link->saved, i));
}

static void save(PoolLink *link, json_t *list) {
  if (!link->journal)
    return;
  keep_shorter(link, list);
  if (!json_array_size(list) || json_equal(list, link->saved))
    return;
  json_t *records = json_copy(list);
  json_array_append_new(records, json_pack("{ss}", "record", "pool"));
  link->has_failed =
      !journal_write(link->journal, records, journal_is_bloated(link->journal), &link->error);
  if (!link->has_failed) {
    json_decref(link->saved);
    link->saved = json_incref(list);
  }
}

static void exchange_as_guest(const PoolLink *link, const json_t *held, Holdings *arrivals) {
  Text request = {0};
  Text reply = {0};
  record_pack(held, &request);
  cluster_ask(&request, &reply);
  if (!reply.length)
    clock_interrupt(); // rank 0 has finished, and waits only for the last exchange
  json_t *list = record_unpack(&reply, 0);
  pool_link_read(list, link->spec, arrivals);
  json_decref(list);
  text_free(&request);
  text_free(&reply);
}

// What has just arrived is saved with what is held, since the run may end before it is passed back.
static void exchange_as_host(PoolLink *link, json_t *held, Holdings *arrivals, bool last) {
  pthread_mutex_lock(&link->lock);
  text_free(&link->outbox);
  record_pack(held, &link->outbox);
  link->is_over = last;
  pthread_mutex_unlock(&link->lock);
  if (last)
    cluster_wait();
  pthread_mutex_lock(&link->lock);
  json_t *inbox = link->inbox;
  link->inbox = json_object();
  pthread_mutex_unlock(&link->lock);
  const char *source = NULL;
  json_t *list = NULL;
  json_object_foreach(inbox, source, list) {
    pool_link_read(list, link->spec, arrivals);
    json_array_extend(held, list);
  }
  json_decref(inbox);
  save(link, held);
}

void pool_link_exchange(void *context, const Holdings *held, Holdings *arrivals, bool last) {
  PoolLink *link = context;
  if (!link->journal && cluster_size() == 1)
    return;
  json_t *list = holdings_json(link->spec, held);
  if (cluster_rank())
    exchange_as_guest(link, list, arrivals);
  else
    exchange_as_host(link, list, arrivals, last);
  json_decref(list);
}

bool pool_link_close(PoolLink *link, Error *error) {
  pthread_mutex_lock(&link->lock);
  link->is_over = true;
  pthread_mutex_unlock(&link->lock);
  if (cluster_rank() == 0)
    cluster_wait();
  const bool saved = !link->has_failed;
  if (!saved)
    *error = link->error;
  if (link->journal)
    journal_close(link->journal);
  json_decref(link->saved);
  json_decref(link->inbox);
  text_free(&link->outbox);
  free(link);
  return saved;
}
