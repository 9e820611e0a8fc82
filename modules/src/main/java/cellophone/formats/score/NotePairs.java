package cellophone.formats.score;

import cellophone.formats.score.MidiTracks.Message;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;

/** Finds the note-off of each note-on in a MIDI file, where notes of one key may overlap. */
final class NotePairs {
  static final int NONE = -1;

  private NotePairs() {}

  /**
   * For each message, the index of the other message of its note, or {@link #NONE}. Notes are
   * paired within their track if they can be, since two tracks may play one key on one channel.
   */
  static int[] of(List<Message> messages) {
    int[] partners = new int[messages.size()];
    Arrays.fill(partners, NONE);
    pairWithin(messages, partners, message -> (long) message.track() << 11 | message.channelKey());
    pairWithin(messages, partners, Message::channelKey);
    return partners;
  }

  private static void pairWithin(
      List<Message> messages, int[] partners, ToLongFunction<Message> group) {
    Map<Long, List<Integer>> groups = new HashMap<>();
    for (int i = 0; i < partners.length; i++) {
      if (messages.get(i).isNote() && partners[i] == NONE) {
        groups.computeIfAbsent(group.applyAsLong(messages.get(i)), key -> new ArrayList<>()).add(i);
      }
    }
    groups.values().forEach(indices -> pair(messages, indices, partners));
  }

  /**
   * The note that began first ends first. Note-ons that have no note-off are set aside beforehand,
   * because one of them would else take the next note's end, and so on through the piece.
   */
  private static void pair(List<Message> messages, List<Integer> indices, int[] partners) {
    Deque<Integer> unended = new ArrayDeque<>();
    for (int index : indices) {
      if (messages.get(index).startsNote()) {
        unended.addLast(index);
      } else {
        unended.pollLast();
      }
    }
    Deque<Integer> sounding = new ArrayDeque<>();
    for (int index : indices) {
      if (!unended.isEmpty() && unended.getFirst() == index) {
        unended.removeFirst();
      } else if (messages.get(index).startsNote()) {
        sounding.addLast(index);
      } else if (!sounding.isEmpty()) {
        partners[index] = sounding.removeFirst();
        partners[partners[index]] = index;
      }
    }
  }
}
