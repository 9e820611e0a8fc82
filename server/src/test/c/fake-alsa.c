// Pretend ALSA cards under the real Java Sound, loaded with LD_PRELOAD. See FakeAlsa.java.
//
// Each card is a folder $FAKE_ALSA/cardN, so renaming one plugs, unplugs or renumbers it. It holds:
//   name                  the card's name
//   description           if present, its long name
//   listed                the most channels that it reports
//   required              if present, the only number of channels that it opens with
//   busy                  if present, another program holds its output
//   DEVICE-CHANNELS.pcm   what it has played
//   midi-in, midi-out     the bytes of its one MIDI port
// As in ALSA's stock configuration, "default" is card 0, and a MIDI port opens only once.
// Input channel n records a sine of n * 100 Hz. ALSA's null device keeps the stream parameters.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { CARDS = 4, STREAMS = 64, RATE = 48000, PLAYBACK = 0 };

#define REAL(function) ((__typeof__(&function))dlsym(dlopen("libasound.so.2", RTLD_NOW), #function))

static int open_file(int card, const char *name, int flags) {
  char path[4096];
  snprintf(path, sizeof path, "%s/card%d/%s", getenv("FAKE_ALSA"), card, name);
  return open(path, flags, 0644);
}

// Returns the file's text, which lasts until this thread's next call; NULL if there is no file.
static const char *text(int card, const char *name) {
  static _Thread_local char buffer[128];
  int file = open_file(card, name, O_RDONLY);
  if (file < 0) return NULL;
  ssize_t length = read(file, buffer, sizeof buffer - 1);
  close(file);
  buffer[length < 0 ? 0 : length] = 0;
  return buffer;
}

static int is_plugged(int card) { return text(card, "name") != NULL; }

static int card_of(const char *device) {
  const char *colon = strchr(device, ':');
  return colon ? atoi(colon + 1) : 0;
}

// Listing. A control handle is the card's number plus one, and a card's info starts with its number.

int snd_card_next(int *card) {
  do ++*card;
  while (*card < CARDS && !is_plugged(*card));
  if (*card >= CARDS) *card = -1;
  return 0;
}

int snd_ctl_open(intptr_t *control, const char *device, int mode) {
  *control = card_of(device) + 1;
  return is_plugged(card_of(device)) ? 0 : -ENODEV;
}

int snd_ctl_card_info(intptr_t control, int *info) {
  *info = control - 1;
  return 0;
}

const char *snd_ctl_card_info_get_id(const int *info) { return text(*info, "name") ?: ""; }
const char *snd_ctl_card_info_get_name(const int *info) { return text(*info, "description") ?: ""; }

static int only_device(int *device) {
  *device = *device < 0 ? 0 : -1;
  return 0;
}

int snd_ctl_pcm_next_device(void *control, int *device) { return only_device(device); }
int snd_ctl_rawmidi_next_device(void *control, int *device) { return only_device(device); }
int snd_ctl_close(void *control) { return 0; }
int snd_ctl_pcm_info(void *control, void *info) { return 0; }
int snd_ctl_rawmidi_info(void *control, void *info) { return 0; }
int snd_rawmidi_info(void *port, void *info) { return 0; }
int snd_pcm_info_get_card(void *info) { return 0; }
int snd_rawmidi_info_get_card(void *info) { return 0; }
unsigned snd_pcm_info_get_subdevices_count(void *info) { return 1; }
unsigned snd_rawmidi_info_get_subdevices_count(void *info) { return 1; }
int snd_mixer_attach(void *mixer, const char *device) { return -ENODEV; }

// Sound, as 32-bit samples.

struct stream {
  _Atomic(void *) pcm;
  int card;
  const char *device;
  unsigned channels;
  long frames;
  struct timespec start;
};

static struct stream streams[STREAMS];
static _Thread_local int last_opened;

static struct stream *stream_of(void *pcm) {
  for (int i = 0; i < STREAMS; i++) {
    if (streams[i].pcm == pcm) return &streams[i];
  }
  abort();
}

int snd_pcm_open(void **pcm, const char *device, int direction, int mode) {
  int card = card_of(device);
  int shared = strcmp(device, "default") == 0;
  if (!is_plugged(card)) return -ENODEV;
  if (!shared && direction == PLAYBACK && text(card, "busy")) return -EBUSY;
  int error = REAL(snd_pcm_open)(pcm, "null", direction, mode);
  if (error) return error;
  for (struct stream *each = streams; each < streams + STREAMS; each++) {
    void *unused = NULL;
    if (atomic_compare_exchange_strong(&each->pcm, &unused, *pcm)) {
      each->card = last_opened = card;
      each->device = shared ? "default" : "plughw";
      each->frames = 0;
      return 0;
    }
  }
  abort();
}

int snd_pcm_close(void *pcm) {
  stream_of(pcm)->pcm = NULL;
  return REAL(snd_pcm_close)(pcm);
}

int snd_pcm_hw_params_get_channels_max(void *parameters, unsigned *channels) {
  *channels = atoi(text(last_opened, "listed") ?: "2");
  return 0;
}

int snd_pcm_hw_params_set_channels(void *pcm, void *parameters, unsigned channels) {
  const char *required = text(stream_of(pcm)->card, "required");
  if (required && channels != (unsigned)atoi(required)) return -EINVAL;
  stream_of(pcm)->channels = channels;
  return REAL(snd_pcm_hw_params_set_channels)(pcm, parameters, channels);
}

// Sleeps until a real card would have passed that many more frames.
static long keep_time(struct stream *stream, long frames) {
  if (stream->frames == 0) clock_gettime(CLOCK_MONOTONIC, &stream->start);
  stream->frames += frames;
  long long nanos = stream->start.tv_nsec + stream->frames * 1000000000LL / RATE;
  struct timespec due = {stream->start.tv_sec + nanos / 1000000000, nanos % 1000000000};
  clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
  return frames;
}

long snd_pcm_writei(void *pcm, const int32_t *samples, unsigned long frames) {
  struct stream *stream = stream_of(pcm);
  char name[32];
  snprintf(name, sizeof name, "%s-%u.pcm", stream->device, stream->channels);
  int file = open_file(stream->card, name, O_WRONLY | O_CREAT | O_APPEND);
  if (file < 0) return -ENODEV;
  ssize_t written = write(file, samples, frames * stream->channels * sizeof *samples);
  close(file);
  return written < 0 ? -EIO : keep_time(stream, frames);
}

long snd_pcm_readi(void *pcm, int32_t *samples, unsigned long frames) {
  struct stream *stream = stream_of(pcm);
  if (!is_plugged(stream->card)) return -ENODEV;
  for (unsigned long i = 0; i < frames; i++) {
    for (unsigned channel = 1; channel <= stream->channels; channel++) {
      *samples++ = INT32_MAX / 4 * sin(2 * M_PI * 100 * channel * (stream->frames + i) / RATE);
    }
  }
  return keep_time(stream, frames);
}

// MIDI.

struct port {
  atomic_int is_open;
  int file;
};

static struct port inputs[CARDS], outputs[CARDS];

int snd_rawmidi_open(struct port **input, struct port **output, const char *device, int mode) {
  int card = card_of(device);
  if (!is_plugged(card)) return -ENODEV;
  struct port *port = input ? &inputs[card] : &outputs[card];
  if (atomic_exchange(&port->is_open, 1)) return -EBUSY;
  port->file = open_file(card, input ? "midi-in" : "midi-out", O_RDWR | O_CREAT | O_APPEND);
  lseek(port->file, 0, SEEK_END);
  *(input ? input : output) = port;
  return 0;
}

int snd_rawmidi_close(struct port *port) {
  close(port->file);
  port->is_open = 0;
  return 0;
}

int snd_rawmidi_nonblock(struct port *port, int nonblock) { return 0; }

long snd_rawmidi_read(struct port *port, void *bytes, size_t length) {
  ssize_t count = read(port->file, bytes, length);
  return count > 0 ? count : -EAGAIN;
}

long snd_rawmidi_write(struct port *port, const void *bytes, size_t length) {
  return write(port->file, bytes, length);
}
