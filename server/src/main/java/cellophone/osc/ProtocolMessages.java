package cellophone.osc;

import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Place;
import cellophone.api.Range;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.control.AddressSpace;
import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.control.PatchEditor;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.patch.BadPatch;
import cellophone.patch.StreamStyle;
import cellophone.support.Json;
import java.util.List;
import java.util.Map;

/**
 * Handles the messages that are for the OSC server and not for the piece: pings, the status, the
 * clock, reply ports and subscriptions. Thread-safe.
 */
final class ProtocolMessages {
  /** One wider than a port at each end, so that a number out of range is not clamped to a port. */
  private static final NumberType PORT = new NumberType(Range.whole(0, 65_536), Unit.NONE);

  private static final Type<String> PATTERN = Types.text("an address or a pattern");

  private final Controller controller;
  private final Publisher publisher;
  private final ReplyPorts replyPorts;
  private final Replies replies;
  private final SendContext context;

  ProtocolMessages(
      Controller controller,
      Publisher publisher,
      ReplyPorts replyPorts,
      Replies replies,
      SendContext context) {
    this.controller = controller;
    this.publisher = publisher;
    this.replyPorts = replyPorts;
    this.replies = replies;
    this.context = context;
  }

  /** Returns false, and does nothing, if the message is for the piece. */
  boolean handle(Message message, Client sender) throws BadMessage {
    String key = AddressSpace.canonical(message.address());
    switch (key) {
      case "/server/ping" -> replies.answer(Message.of("/server/pong"), sender);
      case "/server/status" -> {
        // With a string it is another server's answer. Answering that would make a loop.
        if (message.arguments().stream().noneMatch(String.class::isInstance)) {
          replies.answer(Message.of(key, Json.compact(controller.status())), sender);
        }
      }
      case "/server/clock" -> {
        if (message.arguments().size() == 1) {
          int serial = message.read(0, Types.whole(0, Integer.MAX_VALUE));
          long tag = context.timeTags().tagAt(context.time().nanos());
          replies.answer(Message.of(key, serial, (int) (tag >> 32), (int) tag), sender);
        }
      }
      case "/server/opening" -> {
        if (controller.addresses().has(key)) {
          return false;
        } else if (message.arguments().isEmpty()) {
          Engine engine = context.engine();
          replies.answer(Message.of(key, (float) engine.openness(), (int) engine.time()), sender);
        }
      }
      case "/server/reply" -> {
        if (message.arguments().size() != 1) {
          throw message.refuse("expected the port to answer on");
        } else if (sender.isUdp()) {
          replyPorts.set(sender, readPort(message, 0));
        }
      }
      case "/server/subscribe" -> subscribe(message, sender);
      case "/server/unsubscribe" -> unsubscribe(message, sender);
      // Answers from another server, and TouchOSC's keep-alive.
      case "/server/pong", Message.ERROR, "/ping" -> {}
      case PatchEditor.SAVED -> {
        return !controller.addresses().has(key);
      }
      default -> {
        // TouchOSC reports a finger on a control under its address plus /z.
        return key.endsWith("/z") && !controller.addresses().has(key);
      }
    }
    return true;
  }

  /** An address that the patch takes in wins over this one. */
  boolean isSave(Message message) {
    return AddressSpace.canonical(message.address()).equals(PatchEditor.SAVE)
        && !controller.addresses().has(PatchEditor.SAVE);
  }

  /** Refuses a save that the run or the sender is not allowed. */
  PatchEditor editorFor(Message save, Client sender) throws BadMessage {
    PatchEditor editor = controller.editor().orElseThrow(() -> save.refuse(PatchEditor.OFF));
    if (!sender.maySave()) {
      throw save.refuse(
          "only this machine may save, or a page that was opened with the token of the 'ready' line");
    }
    return editor;
  }

  /** Reads and writes files, so it is for the backlog's thread. */
  void save(Message message, Client sender) throws BadMessage {
    try {
      for (Message answer :
          message.fires() ? editorFor(message, sender).save() : List.<Message>of()) {
        replies.answer(answer, sender);
      }
    } catch (Refusal e) {
      throw message.refuse(e.why());
    }
  }

  private void subscribe(Message message, Client sender) throws BadMessage {
    int count = message.arguments().size();
    if (count == 0 || !message.read(0, PATTERN).startsWith("/")) {
      throw message.refuse(
          "expected an address or a pattern, then perhaps a port, then options such as fps 10");
    }
    // Options come in pairs, so with a port the count is even.
    boolean hasPort = count % 2 == 0;
    Client to = hasPort ? sender.atPort(readPort(message, 1)) : replyPorts.replyTo(sender);
    Subscription subscription =
        Subscription.of(message.read(0, PATTERN), readStyle(message, hasPort ? 2 : 1));
    ReplyPorts.HostWide copy = hasPort ? null : replyPorts.copyTo(sender);
    if (copy != null) {
      publisher.subscribe(copy.namer(), copy.replyTo(), subscription, false);
    }
    publisher.subscribe(sender, to, subscription, copy != null);
  }

  private static StreamStyle readStyle(Message message, int firstIndex) throws BadMessage {
    Literal.Fields options = new Literal.Fields(Map.of(), Place.MESSAGE);
    for (int i = firstIndex; i < message.arguments().size(); i += 2) {
      options = options.with(message.read(i, Types.text("an option")), message.literal(i + 1));
    }
    try {
      return StreamStyle.of(options);
    } catch (BadPatch e) {
      throw message.refuse(e.why());
    }
  }

  private void unsubscribe(Message message, Client sender) throws BadMessage {
    List<Object> arguments = message.arguments();
    boolean hasPattern =
        !arguments.isEmpty() && arguments.get(0) instanceof String text && text.startsWith("/");
    String pattern = hasPattern ? message.read(0, PATTERN) : null;
    int portIndex = hasPattern ? 1 : 0;
    if (arguments.size() > portIndex) {
      publisher.unsubscribe(sender.atPort(readPort(message, portIndex)), pattern);
    } else {
      publisher.unsubscribeSender(
          sender, replyPorts.replyTo(sender), pattern, replyPorts::isSingleUse);
    }
  }

  private static int readPort(Message message, int index) throws BadMessage {
    int number = message.read(index, PORT).intValue();
    if (number < 1 || number > 65_535) {
      throw message.refuse("expected a port from 1 to 65535");
    }
    return number;
  }
}
