package cellophone.osc;

import cellophone.control.AddressSpace;
import cellophone.control.BadMessage;
import cellophone.engine.Health;
import cellophone.patch.Endpoint;
import cellophone.patch.OscSettings;
import cellophone.patch.Patch;
import cellophone.patch.StreamStyle;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The subscribers under the patch's {@code osc.clients} and {@code streams}, which never lapse. The
 * {@link Publisher}'s lock guards it, but any thread may read {@link #all}.
 */
final class PatchSubscribers implements AutoCloseable {
  /** With a null style, it gets no streams. */
  private record Spec(Endpoint to, List<String> patterns, @Nullable StreamStyle style) {}

  private final Function<Endpoint, Subscriber> newSubscriber;
  private final Health health;
  private final ClientErrorLog errorLog;
  private final List<Subscriber> subscribers = new CopyOnWriteArrayList<>();

  /** What the subscribers were made from; null until all of them have been made. */
  private @Nullable List<Spec> specs;

  PatchSubscribers(
      Function<Endpoint, Subscriber> newSubscriber, Health health, ClientErrorLog errorLog) {
    this.newSubscriber = newSubscriber;
    this.health = health;
    this.errorLog = errorLog;
  }

  List<Subscriber> all() {
    return subscribers;
  }

  /** Replaces the subscribers if the patch names others, and reports patterns that are in vain. */
  void update(AddressSpace addresses) {
    List<Spec> wanted = specs(addresses);
    boolean replacing = !wanted.equals(specs);
    if (replacing) {
      close();
    }
    List<String> problems = new ArrayList<>();
    for (Spec spec : wanted) {
      List<Subscription> subscriptions = subscriptions(spec, addresses, problems);
      if (replacing) {
        Subscriber subscriber = newSubscriber.apply(spec.to);
        subscribers.add(subscriber);
        subscriptions.forEach(subscriber::add);
      }
    }
    specs = wanted;
    problems.forEach(errorLog::log);
    health.problem("osc clients", problems.isEmpty() ? null : String.join("; ", problems));
  }

  private static List<Spec> specs(AddressSpace addresses) {
    List<Spec> specs = new ArrayList<>();
    for (OscSettings.PermanentClient client : addresses.patch().osc().clients()) {
      specs.add(
          client.patterns().isEmpty()
              ? new Spec(client.to(), List.of("/"), null)
              : new Spec(client.to(), client.patterns(), client.style()));
    }
    for (Patch.PermanentStream stream : addresses.patch().streams()) {
      List<String> address =
          addresses.streams().stream()
              .filter(each -> each.source().equals(stream.from()))
              .map(AddressSpace.StreamAddress::address)
              // If groups give it too, it goes out under the name of the outermost.
              .reduce((inner, outer) -> outer.length() < inner.length() ? outer : inner)
              .stream()
              .toList();
      // At 0 frames a second the patch has turned the stream off.
      specs.add(
          new Spec(stream.to(), stream.style().fps() > 0 ? address : List.of(), stream.style()));
    }
    return specs;
  }

  /** A pattern that covers nothing is kept, since a reload may add what it names. */
  private static List<Subscription> subscriptions(
      Spec spec, AddressSpace addresses, List<String> problems) {
    List<Subscription> subscriptions = new ArrayList<>();
    for (String pattern : spec.patterns) {
      String problem = "the client " + spec.to + " gets nothing for " + pattern + ": ";
      try {
        Subscription subscription = Subscription.of(pattern, spec.style);
        subscriptions.add(subscription);
        subscription.mismatch(addresses).ifPresent(why -> problems.add(problem + why));
      } catch (BadMessage e) {
        problems.add(problem + e.why());
      }
    }
    return subscriptions;
  }

  @Override
  public void close() {
    specs = null;
    subscribers.forEach(Subscriber::close);
    subscribers.clear();
  }
}
