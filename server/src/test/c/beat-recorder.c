/*
 * A JACK client, named by its argument, that prints what it hears, each line with its frame:
 *
 *   FRAME ours|theirs CROSSINGS   a click starts, and crosses zero so often in its first 10 ms
 *   FRAME midi STATUS VALUE       a MIDI message, with its 14 bits of data
 *   FRAME period XRUNS            a period starts, and so many were missed before it
 *
 * It declares the few functions that it needs, so it builds without JACK's headers.
 */
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <unistd.h>

struct midi_event { uint32_t time; size_t size; unsigned char *bytes; };

void *jack_client_open(const char *name, int options, int *status, ...);
int jack_client_close(void *client);
int jack_activate(void *client);
int jack_set_process_callback(void *client, int (*callback)(uint32_t, void *), void *argument);
int jack_set_xrun_callback(void *client, int (*callback)(void *), void *argument);
void *jack_port_register(void *client, const char *name, const char *type, unsigned long flags, unsigned long size);
void *jack_port_get_buffer(void *port, uint32_t frames);
uint32_t jack_last_frame_time(void *client);
uint32_t jack_midi_get_event_count(void *buffer);
int jack_midi_event_get(struct midi_event *event, void *buffer, uint32_t index);

enum { NO_START_SERVER = 1, INPUT = 1, LINES = 1 << 16, QUIET = 2400, MEASURED = 480 };

struct channel { const char *name; void *port; uint32_t quiet, start, age; int crossings; float last; };
struct line { uint32_t frame; const char *kind; int first, second; };

static void *client, *midi;
static struct channel channels[] = {{.name = "ours", .age = MEASURED}, {.name = "theirs", .age = MEASURED}};
static struct line lines[LINES];
static atomic_uint written, xruns;
static volatile sig_atomic_t ended;

static void note(uint32_t frame, const char *kind, int first, int second) {
  lines[written % LINES] = (struct line){frame, kind, first, second};
  written++;
}

static void hear(struct channel *channel, uint32_t frame, float sample) {
  int loud = fabsf(sample) > 0.005f;
  if (loud && channel->quiet > QUIET) {
    channel->start = frame;
    channel->age = channel->crossings = 0;
  }
  channel->quiet = loud ? 0 : channel->quiet + 1;
  if (channel->age < MEASURED) {
    channel->crossings += (sample < 0) != (channel->last < 0);
    if (++channel->age == MEASURED) note(channel->start, channel->name, channel->crossings, 0);
  }
  channel->last = sample;
}

static int process(uint32_t frames, void *unused) {
  uint32_t first = jack_last_frame_time(client);
  note(first, "period", atomic_exchange(&xruns, 0), 0);
  for (int c = 0; c < 2; c++) {
    float *samples = jack_port_get_buffer(channels[c].port, frames);
    for (uint32_t i = 0; i < frames; i++) hear(&channels[c], first + i, samples[i]);
  }
  void *buffer = jack_port_get_buffer(midi, frames);
  struct midi_event event;
  for (uint32_t i = 0; i < jack_midi_get_event_count(buffer); i++) {
    jack_midi_event_get(&event, buffer, i);
    note(first + event.time, "midi", event.bytes[0], event.size == 3 ? event.bytes[1] | event.bytes[2] << 7 : 0);
  }
  return 0;
}

static int count_xrun(void *unused) {
  xruns++;
  return 0;
}

static void end(int signal) { ended = 1; }

int main(int count, char **arguments) {
  client = jack_client_open(arguments[1], NO_START_SERVER, NULL);
  if (!client) return 1;
  for (int c = 0; c < 2; c++)
    channels[c].port = jack_port_register(client, channels[c].name, "32 bit float mono audio", INPUT, 0);
  midi = jack_port_register(client, "midi", "8 bit raw midi", INPUT, 0);
  jack_set_process_callback(client, process, NULL);
  jack_set_xrun_callback(client, count_xrun, NULL);
  signal(SIGTERM, end);
  jack_activate(client);
  for (unsigned read = 0; !ended; usleep(10000)) {
    for (; read != written; read++) {
      struct line line = lines[read % LINES];
      printf("%u %s %d %d\n", line.frame, line.kind, line.first, line.second);
    }
    fflush(stdout);
  }
  return jack_client_close(client);
}
