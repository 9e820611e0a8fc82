package cellophone.render;

import cellophone.builtin.Sensor;
import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.engine.Engine;
import cellophone.patch.ModulePlan;
import cellophone.schedule.SensorScript;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * Gives an offline engine's sensors the readings of a {@link SensorScript}. A reading that stands
 * becomes the sensor's resting value, since that never times out and lets smoothing settle on it.
 */
final class SensorFeed {
  private final boolean steady;
  private final Engine engine;
  private final Controller controller;
  private final List<Fed> sensors = new ArrayList<>();

  private static final class Fed {
    final ModulePlan plan;
    final SensorScript.Cursor cursor;
    long due;
    List<Object> resting = List.of();

    Fed(ModulePlan plan, SensorScript.Cursor cursor) {
      this.plan = plan;
      this.cursor = cursor;
    }
  }

  /** Make it before the engine starts. {@code start} is the date of the engine's sample 0. */
  SensorFeed(SensorScript script, Instant start, Engine engine, Controller controller) {
    steady = script.isSteady();
    this.engine = engine;
    this.controller = controller;
    for (String key : script.sensors()) {
      ModulePlan plan = engine.patch().modules().get(key);
      if (plan != null) {
        Fed sensor = new Fed(plan, script.cursor(plan, start, engine.patch().audio()));
        sensors.add(sensor);
        send(sensor, true);
      }
    }
  }

  /** Call it before each block. */
  void sendDue() {
    for (int i = 0; i < sensors.size(); i++) {
      if (sensors.get(i).due <= engine.time()) {
        send(sensors.get(i), false);
      }
    }
  }

  private void send(Fed sensor, boolean atStart) {
    sensor.due = sensor.cursor.moveTo(engine.time());
    boolean stands = steady || atStart || sensor.cursor.rests();
    List<Object> values = numbers(sensor.cursor.values());
    List<Object> resting = stands ? values : numbers(SensorScript.rest(sensor.plan));
    List<Message> messages = new ArrayList<>();
    if (!stands) {
      messages.add(new Message(sensor.plan.path().parameter(Sensor.SET).address(), values));
    }
    if (!resting.equals(sensor.resting)) {
      sensor.resting = resting;
      messages.add(new Message(sensor.plan.path().parameter(Sensor.REST).address(), resting));
    }
    try {
      if (atStart) {
        controller.handleAtStart(messages);
      } else {
        controller.handle(messages, Controller.NOW);
      }
    } catch (BadMessage e) {
      engine
          .health()
          .problem("sensor", "a reading for %s was refused: %s".formatted(e.address(), e.why()));
    }
  }

  private static List<Object> numbers(double[] values) {
    return DoubleStream.of(values).<Object>mapToObj(Double::valueOf).toList();
  }
}
