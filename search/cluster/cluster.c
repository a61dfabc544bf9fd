// `make mpi` compiles this file, and no other, with HAVE_MPI.
#include "search/cluster/cluster.h"

#ifdef HAVE_MPI
#include "base/alloc.h"
#include "base/file.h"

#include <fcntl.h>
#include <mpi.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

enum { TAG_TEXT, TAG_GOODBYE };
enum { SHORTEST_NAP = 20000, LONGEST_NAP = 1000000 }; // nanoseconds

static struct {
  int rank, size;
  pthread_mutex_t asking;
  bool has_served, is_serving;
  pthread_t server;
  ClusterHandler *handler;
  void *context;
} cluster = {.size = 1, .asking = PTHREAD_MUTEX_INITIALIZER};

bool cluster_start(Error *error) {
  int provided = 0;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &cluster.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &cluster.size);
  if (cluster.rank) {
    const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    close(nowhere);
  }
  if (provided >= MPI_THREAD_SERIALIZED)
    return true;
  MPI_Finalize();
  return error_in(error, "c8opt", "this MPI library cannot be called from threads");
}

uint32_t cluster_rank(void) {
  return (uint32_t)cluster.rank;
}

uint32_t cluster_size(void) {
  return (uint32_t)cluster.size;
}

static void send_text(int rank, int tag, const Text *text) {
  MPI_Send(text_string(text), (int)text->length, MPI_BYTE, rank, tag, MPI_COMM_WORLD);
}

// MPI_Recv would spin, and take a core from the search.
static MPI_Status receive_text(int rank, Text *text) {
  MPI_Status status;
  for (long nap = SHORTEST_NAP;; nap = nap < LONGEST_NAP ? 2 * nap : nap) {
    int arrived = 0;
    // The first call may only fetch the message that the second one sees.
    for (uint32_t i = 0; i < 2 && !arrived; i++)
      MPI_Iprobe(rank, MPI_ANY_TAG, MPI_COMM_WORLD, &arrived, &status);
    if (arrived)
      break;
    nanosleep(&(struct timespec){.tv_nsec = nap}, NULL);
  }
  int count = 0;
  MPI_Get_count(&status, MPI_BYTE, &count);
  char *bytes = alloc_zeroed((size_t)count + 1, 1);
  MPI_Recv(bytes, count, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD, &status);
  text_add_bytes(text, bytes, (size_t)count);
  free(bytes);
  return status;
}

// What could not be read is passed on as far as it goes, and is then refused by its reader.
void cluster_share_standard_input(void) {
  Text bytes FREED_BY(text_free) = {0};
  Error error;
  if (cluster.rank)
    receive_text(0, &bytes);
  else
    (void)file_read("-", &bytes, &error);
  for (int rank = 1; !cluster.rank && rank < cluster.size; rank++)
    send_text(rank, TAG_TEXT, &bytes);
  const int copy = memfd_create("stdin", MFD_CLOEXEC);
  if (copy < 0 || pwrite(copy, text_string(&bytes), bytes.length, 0) != (ssize_t)bytes.length ||
      dup2(copy, STDIN_FILENO) < 0)
    alloc_fail();
  close(copy);
}

static void *serve(void *unused) {
  for (int present = cluster.size - 1; present;) {
    Text request FREED_BY(text_free) = {0};
    Text reply FREED_BY(text_free) = {0};
    const MPI_Status status = receive_text(MPI_ANY_SOURCE, &request);
    if (status.MPI_TAG == TAG_GOODBYE) {
      present--;
    } else {
      if (cluster.handler)
        cluster.handler(cluster.context, (uint32_t)status.MPI_SOURCE, &request, &reply);
      send_text(status.MPI_SOURCE, TAG_TEXT, &reply);
    }
  }
  return unused;
}

void cluster_serve(ClusterHandler *handler, void *context) {
  cluster.handler = handler;
  cluster.context = context;
  cluster.is_serving = pthread_create(&cluster.server, NULL, serve, NULL) == 0;
}

void cluster_wait(void) {
  if (cluster.is_serving)
    pthread_join(cluster.server, NULL);
  else if (!cluster.has_served)
    serve(NULL);
  cluster.is_serving = false;
  cluster.has_served = true;
}

void cluster_ask(const Text *request, Text *reply) {
  pthread_mutex_lock(&cluster.asking);
  send_text(0, TAG_TEXT, request);
  receive_text(0, reply);
  pthread_mutex_unlock(&cluster.asking);
}

void cluster_finish(void) {
  if (cluster.rank)
    send_text(0, TAG_GOODBYE, &(Text){0});
  else
    cluster_wait();
  MPI_Finalize();
}
#else
bool cluster_start(Error *error) {
  (void)error;
  return true;
}

uint32_t cluster_rank(void) {
  return 0;
}

uint32_t cluster_size(void) {
  return 1;
}

void cluster_serve(ClusterHandler *handler, void *context) {
  (void)handler, (void)context;
}

void cluster_share_standard_input(void) {}

void cluster_wait(void) {}

void cluster_ask(const Text *request, Text *reply) {
  (void)request, (void)reply;
}

void cluster_finish(void) {}
#endif
