package com.jcraft.jorbis;

import com.jcraft.jogg.Buffer;

/**
 * Lets JOrbis read 5.1 files. JOrbis reads the index of a coupled channel with one bit too few
 * unless the channel count is a power of two. The class at fault can only be extended from its own
 * package.
 */
public final class SurroundMapping extends Mapping0 {
  private SurroundMapping() {}

  public static void install() {
    FuncMapping.mapping_P[0] = new SurroundMapping();
  }

  @Override
  Object unpack(Info info, Buffer header) {
    int bitsPerChannel = 32 - Integer.numberOfLeadingZeros(info.channels - 1);
    return super.unpack(
        info,
        new Buffer() {
          /**
           * The first field of eight bits, if a flag of 1 is just before it, counts the coupled
           * pairs.
           */
          private boolean counted;

          private boolean flagged;
          private int channelsLeft;

          @Override
          public int read(int bits) {
            if (channelsLeft > 0) {
              channelsLeft--;
              return header.read(bitsPerChannel);
            }
            int value = header.read(bits);
            channelsLeft = bits == 8 && flagged && !counted ? 2 * (value + 1) : 0;
            counted |= bits == 8;
            flagged = bits == 1 && value == 1;
            return value;
          }
        });
  }
}
