/* Gray-Scott on a torus in plain C, written so that the compiler vectorises every long loop.
 * It starts from start.u16, makes a grid of states each generation as Cellophone does, writes
 * the last to peer.u16, and prints the CPU seconds.
 *
 * Arguments: side, generations, steps a generation, states, feed, kill.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define DU 0.2097f
#define DV 0.105f

/* Keeps v clear of subnormal numbers, which would slow it down many times. */
#define TRACE 1e-9f

static int side, stride;

/* Each plane has a halo of one cell, which holds the opposite edges. */
static void wrap(float *plane) {
  for (int y = 1; y <= side; y++) {
    plane[y * stride] = plane[y * stride + side];
    plane[y * stride + side + 1] = plane[y * stride + 1];
  }
  memcpy(plane, plane + side * stride, stride * sizeof(float));
  memcpy(plane + (side + 1) * stride, plane + stride, stride * sizeof(float));
}

static void step(const float *restrict u, const float *restrict v, float *restrict next_u,
                 float *restrict next_v, float feed, float kill) {
  float kept_u = 1 - 4 * DU - feed, kept_v = 1 - 4 * DV - feed - kill;
  for (long i = stride + 1, end = (long)(side + 1) * stride - 1; i < end; i++) {
    float reaction = u[i] * v[i] * v[i];
    float around_u = (u[i - 1] + u[i + 1]) + (u[i - stride] + u[i + stride]);
    float around_v = (v[i - 1] + v[i + 1]) + (v[i - stride] + v[i + stride]);
    float new_v = kept_v * v[i] + DV * around_v + reaction;
    next_u[i] = kept_u * u[i] + feed + DU * around_u - reaction;
    next_v[i] = new_v > TRACE ? new_v : TRACE;
  }
}

static void show(const float *restrict v, uint8_t *restrict cells, int states) {
  for (long y = 0, width = side; y < width; y++) {
    const float *row = v + (y + 1) * stride + 1;
    for (long x = 0; x < width; x++) {
      int state = (int)(row[x] * (2 * states));
      cells[y * width + x] = state < states ? state : states - 1;
    }
  }
}

int main(int argc, char **argv) {
  if (argc != 7) return 2;
  side = atoi(argv[1]);
  stride = side + 2;
  int generations = atoi(argv[2]), steps = atoi(argv[3]), states = atoi(argv[4]);
  float feed = atof(argv[5]), kill = atof(argv[6]);
  size_t count = (size_t)side * side, plane = (size_t)stride * stride;
  uint16_t *file_cells = malloc(count * sizeof(uint16_t));
  uint8_t *cells = malloc(count);
  float *u = calloc(4 * plane, sizeof(float));
  FILE *file = fopen("start.u16", "rb");
  if (!file_cells || !cells || !u || !file) return 1;
  if (fread(file_cells, sizeof(uint16_t), count, file) != count) return 1;
  fclose(file);

  float *v = u + plane, *next_u = v + plane, *next_v = next_u + plane;
  for (size_t i = 0; i < count; i++) {
    size_t at = (i / side + 1) * stride + i % side + 1;
    v[at] = next_v[at] = file_cells[i] ? (file_cells[i] + 0.5f) / (2 * states) : TRACE;
    u[at] = next_u[at] = 1 - v[at];
  }

  clock_t began = clock();
  for (int generation = 0; generation < generations; generation++) {
    for (int each = 0; each < steps; each++) {
      wrap(u);
      wrap(v);
      step(u, v, next_u, next_v, feed, kill);
      float *old_u = u, *old_v = v;
      u = next_u, v = next_v, next_u = old_u, next_v = old_v;
    }
    show(v, cells, states);
  }
  printf("%f\n", (double)(clock() - began) / CLOCKS_PER_SEC);

  for (size_t i = 0; i < count; i++) file_cells[i] = cells[i];
  file = fopen("peer.u16", "wb");
  return !file || fwrite(file_cells, sizeof(uint16_t), count, file) != count || fclose(file);
}
