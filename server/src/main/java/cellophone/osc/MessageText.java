package cellophone.osc;

import static java.util.stream.Collectors.joining;

import cellophone.control.Message;
import cellophone.patch.MessageSpec;
import cellophone.support.Printable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Converts between messages and the words of a command line. */
public final class MessageText {
  /** What a POSIX shell takes as one word without quotes. */
  private static final Pattern PLAIN_WORD = Pattern.compile("[\\p{L}\\p{N}_@%+=:,./-]+");

  private MessageText() {}

  /**
   * Plain numbers are sent as numbers. Any other word is sent as a string, which the server reads
   * as it would in a patch: {@code -6dB}, {@code E2}, {@code [1, 0.5]}.
   */
  public static Message parse(String address, List<String> words) {
    List<Object> arguments = new ArrayList<>();
    for (Iterator<String> rest = words.iterator(); rest.hasNext(); ) {
      StringBuilder word = new StringBuilder(rest.next());
      // The shell splits an unquoted list at its spaces.
      while (isOpenList(word) && rest.hasNext()) {
        word.append(' ').append(rest.next());
      }
      arguments.add(MessageSpec.typed(word.toString()));
    }
    return new Message(address, arguments);
  }

  private static boolean isOpenList(CharSequence word) {
    return !word.isEmpty()
        && depthChange(word.charAt(0)) > 0
        && word.chars().map(MessageText::depthChange).sum() > 0;
  }

  private static int depthChange(int character) {
    return switch (character) {
      case '[', '{' -> 1;
      case ']', '}' -> -1;
      default -> 0;
    };
  }

  /** Returns one line without control characters, quoted so that it can follow {@code send}. */
  public static String format(Message message) {
    return Stream.concat(Stream.of(message.address()), message.arguments().stream())
        .map(MessageText::word)
        .collect(joining(" "));
  }

  private static String word(Object argument) {
    if (argument instanceof Float real && Float.isFinite(real)) {
      return new BigDecimal(real.toString()).stripTrailingZeros().toPlainString();
    } else if (argument instanceof Number) {
      return argument.toString();
    }
    String text = argument.toString();
    return PLAIN_WORD.matcher(text).matches()
        ? text
        : "'" + Printable.of(text).replace("'", "'\\''") + "'";
  }
}
