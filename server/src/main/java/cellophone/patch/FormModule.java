package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.ModuleType;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Tempo;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.support.Json;
import java.util.List;
import java.util.Map;

/**
 * Plays the patch's {@link Form}, as a module of the control stage that has no address. The form is
 * a live setting of it and no shape, so the module keeps its place through an edit.
 *
 * @param lead the samples before a section at which it must be fired
 */
public record FormModule(long lead) implements ModuleType {
  /** It cannot collide, since a patch's module names contain no dot. */
  public static final String KEY = Catalog.MASTER + ".form";

  /**
   * The action that goes to the section of that {@link Form.Part#id}, as soon as it can begin. It
   * may wait for a line of the {@link SectionLength.Measure} of that code, and for a position in
   * beats.
   */
  public static final String JUMP = "jump";

  /** The same for a section whose messages to the piece come with the action, on its sample. */
  public static final String BEGIN = "begin";

  /**
   * The action that ends the section after an amount of the {@link SectionLength.Measure} of that
   * code. Below 0 it never ends.
   */
  public static final String END_IN = "end-in";

  private static final String WALK = "walk";
  private static final FormWalk NO_WALK = new FormWalk(Form.NONE, 0);
  private static final Type<FormWalk> WALK_TYPE =
      Types.of(
          "a form",
          Map.of(),
          literal -> {
            throw new BadValue("only the patch can give the form", literal);
          },
          walk -> Json.digest(walk.form().parts().toString()));

  static ModulePlan plan(FormWalk walk, long lead, Catalog catalog) {
    ModulePlan blank = catalog.implicitModule(KEY, new FormModule(lead));
    Parameter setting =
        new Parameter.Setting<>(WALK, WALK_TYPE, NO_WALK, walk, true, Tempo.DEFAULT, "");
    List<Parameter> parameters =
        blank.parameters().stream().map(each -> each.name().equals(WALK) ? setting : each).toList();
    // A module is woken when what is written for it changes.
    return blank.copyAs(
        KEY,
        blank
            .fields()
            .with(WALK, Literals.fromPlain(WALK_TYPE.write(walk), blank.fields().place())),
        List.of(),
        parameters);
  }

  @Override
  public String name() {
    return "form";
  }

  @Override
  public String help() {
    return "The form of the patch.";
  }

  @Override
  public Processor declare(Setup setup) {
    return new FormPlayer(setup, setup.live(WALK, WALK_TYPE, NO_WALK, ""), lead);
  }
}
