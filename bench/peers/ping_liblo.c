// Without an argument: an echo that decodes and encodes with liblo, on a port that it prints.
// With a port: pings it, and prints the median seconds.
#include <arpa/inet.h>
#include <lo/lo.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { PINGS = 5000 };

static int echo(int line, struct sockaddr_in at) {
  socklen_t size = sizeof at;
  if (bind(line, (void *)&at, size) || getsockname(line, (void *)&at, &size)) return 1;
  printf("%d\n", ntohs(at.sin_port));
  fflush(stdout);
  for (char packet[1500];;) {
    size_t length = recvfrom(line, packet, sizeof packet, 0, (void *)&at, &size);
    lo_message message = lo_message_deserialise(packet, length, NULL);
    lo_message_serialise(message, "/server/pong", packet, &length);
    lo_message_free(message);
    sendto(line, packet, length, 0, (void *)&at, size);
  }
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec * 1e-9;
}

static int compare(const void *a, const void *b) {
  return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b);
}

static int ping(int line, struct sockaddr_in at) {
  static double seconds[PINGS];
  struct timeval patience = {5, 0};
  setsockopt(line, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
  if (connect(line, (void *)&at, sizeof at)) return 1;
  for (int i = 0; i < PINGS; i++) {
    char answer[64];
    usleep(100);
    double began = now();
    send(line, "/server/ping\0\0\0\0,\0\0", 20, 0);
    if (recv(line, answer, sizeof answer, 0) != 20 || strcmp(answer, "/server/pong")) return 1;
    seconds[i] = now() - began;
  }
  qsort(seconds, PINGS, sizeof *seconds, compare);
  printf("%.9f\n", seconds[PINGS / 2]);
  return 0;
}

int main(int count, char **words) {
  struct sockaddr_in at = {AF_INET, htons(count > 1 ? atoi(words[1]) : 0), {htonl(INADDR_LOOPBACK)}};
  return (count > 1 ? ping : echo)(socket(AF_INET, SOCK_DGRAM, 0), at);
}
