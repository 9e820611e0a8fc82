package cellophone.audio;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.DataLine;
import javax.sound.sampled.Line;
import javax.sound.sampled.Mixer;
import javax.sound.sampled.SourceDataLine;
import javax.sound.sampled.spi.MixerProvider;

/** Cards that Java Sound lists while a test has them plugged in. */
public final class FakeMixers extends MixerProvider {
  static final Set<String> OPENED = ConcurrentHashMap.newKeySet();
  static volatile List<String> plugged = List.of();

  private static final class Card extends Mixer.Info {
    Card(String name) {
      super(name, "test", "a fake", "1");
    }
  }

  @Override
  public Mixer.Info[] getMixerInfo() {
    return plugged.stream().map(Card::new).toArray(Mixer.Info[]::new);
  }

  @Override
  public Mixer getMixer(Mixer.Info info) {
    if (!(info instanceof Card)) {
      throw new IllegalArgumentException("not one of ours");
    }
    return fake(
        Mixer.class,
        (self, method, arguments) ->
            switch (method.getName()) {
              case "getLine" -> line(info.getName());
              case "getMixerInfo" -> info;
              case "getSourceLineInfo" ->
                  new Line.Info[] {
                    new DataLine.Info(
                        SourceDataLine.class, new AudioFormat(48_000, 32, 2, true, false))
                  };
              case "getTargetLineInfo" -> new Line.Info[0];
              default -> true;
            });
  }

  private static SourceDataLine line(String name) {
    OPENED.add(name);
    return fake(
        SourceDataLine.class,
        (self, method, arguments) -> {
          LockSupport.parkNanos(2_500_000);
          return switch (method.getName()) {
            case "write" -> plugged.contains(name) ? arguments[2] : (Object) 0;
            case "available" -> (Object) (plugged.contains(name) ? 8192 : 0);
            default -> (Object) 0L;
          };
        });
  }

  private static <T> T fake(Class<T> kind, InvocationHandler handler) {
    return kind.cast(
        Proxy.newProxyInstance(FakeMixers.class.getClassLoader(), new Class<?>[] {kind}, handler));
  }
}
