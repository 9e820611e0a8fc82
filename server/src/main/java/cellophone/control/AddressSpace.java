package cellophone.control;

import cellophone.api.Audio;
import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Notes;
import cellophone.api.Place;
import cellophone.api.Shape;
import cellophone.patch.AddressPattern;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Form;
import cellophone.patch.GroupType;
import cellophone.patch.ModulePath;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.PortRef;
import cellophone.patch.TempoModule;
import cellophone.patch.WrittenValues;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The OSC addresses of one patch: its parameters, its streams and its aliases. Immutable. */
public final class AddressSpace {
  /**
   * A parameter.
   *
   * @param address with the module's name as the patch spells it
   * @param key the canonical form of the address
   * @param sharedKey the canonical address that reaches it in all copies; the key if it is in none
   */
  public record ParameterAddress(
      String address, String key, String sharedKey, ModulePlan module, Parameter parameter) {}

  /**
   * An output that can be streamed.
   *
   * @param base what its addresses start with: the module, and the port unless it is the first
   * @param key the canonical form of its address
   * @param sharedKey that of the address under which it can be asked for in all copies at once
   */
  public record StreamAddress(
      String base, PortRef source, Shape<?> shape, String key, String sharedKey) {
    StreamAddress(String base, String sharedBase, PortRef source, Shape<?> shape) {
      this(
          base,
          source,
          shape,
          canonical(base + suffix(shape)),
          canonical(sharedBase + suffix(shape)));
    }

    private static String suffix(Shape<?> shape) {
      if (TempoModule.isBeat(shape)) {
        return "/" + TempoModule.BEAT.port();
      }
      return "/"
          + (shape.kind() == Audio.class
              ? "meter"
              : shape.kind() == Notes.class ? "played" : shape.kindName());
    }

    /** The address under which its contents go out. */
    public String address() {
      return base + suffix(shape);
    }

    public boolean isMeter() {
      return shape.kind() == Audio.class;
    }

    public boolean isBeat() {
      return source.equals(TempoModule.BEAT);
    }
  }

  private final Patch patch;
  private final Aliases aliases;
  private final Map<String, ParameterAddress> parameters = new LinkedHashMap<>();
  private final List<StreamAddress> streams = new ArrayList<>();

  // Each is worked out when it is first needed.
  private volatile @Nullable WrittenValues given;
  private volatile @Nullable WrittenValues written;

  public AddressSpace(Patch patch) {
    this.patch = patch;
    aliases = new Aliases(patch, this::isOwn);
    for (ModulePlan module : patch.modules().values()) {
      for (Parameter parameter : module.parameters()) {
        String key = module.path().resolve(parameter.path()).address();
        parameters.put(
            key,
            new ParameterAddress(
                module.spelledPath().resolve(parameter.path()).address(),
                key,
                canonical(patch.composition().shared(key)),
                module,
                parameter));
      }
      if (module.type() instanceof GroupType) {
        continue;
      }
      for (ModulePlan.Output output : module.outputs()) {
        String port = output.equals(module.outputs().get(0)) ? "" : "/" + output.name();
        addStream(module.spelledPath().address() + port, new PortRef(module.key(), output.name()));
      }
    }
    FormControls.addresses(patch).forEach(each -> parameters.put(each.key, each));
    patch.modules().values().stream()
        .filter(module -> module.type() instanceof GroupType)
        .forEach(this::addStreamOfGroup);
    addStream("/" + Catalog.MASTER, TempoModule.BEAT);
  }

  private void addStream(String base, PortRef source) {
    streams.add(
        new StreamAddress(base, patch.composition().shared(base), source, patch.shape(source)));
  }

  /** What a group gives goes out under the group's own name too. */
  private void addStreamOfGroup(ModulePlan use) {
    try {
      addStream(
          use.spelledPath().address(),
          patch.resolver().port(new Literal.Text(use.key().replace('/', '.'), Place.MESSAGE)));
    } catch (BadValue givesNothingOrSeveral) {
      // The modules inside it have their own streams.
    }
  }

  /** The one spelling by which addresses are compared. */
  public static String canonical(String address) {
    String key = Names.canonical(address);
    return key.endsWith("/") ? key.substring(0, key.length() - 1) : key;
  }

  /** The address of one of the master's parameters. */
  public static String ofMaster(String parameter) {
    return ModulePath.of(Catalog.MASTER).parameter(parameter).address();
  }

  /** Reads the canonical pattern of a message. */
  public static AddressPattern pattern(String key) throws BadMessage {
    try {
      return new AddressPattern(key);
    } catch (BadValue e) {
      throw new BadMessage(key, e.why());
    }
  }

  public Patch patch() {
    return patch;
  }

  /** The patch's values, with its flags and edits. */
  WrittenValues given() {
    WrittenValues known = given;
    if (known == null) {
      known = new WrittenValues(patch);
      given = known;
    }
    return known;
  }

  /** The values of its text alone. The first call may read the patch again. */
  WrittenValues written() throws BadPatch {
    WrittenValues known = written;
    if (known == null) {
      known = given().ofText();
      written = known;
    }
    return known;
  }

  Aliases aliases() {
    return aliases;
  }

  private boolean isOwn(String key) {
    return isParameter(key)
        || isParameter(AddressForm.of(key).strip(key))
        || key.startsWith("/" + Catalog.MASTER + "/");
  }

  /** Whether a canonical address is a parameter's, or one that the patch takes in. */
  public boolean has(String key) {
    return isParameter(key) || aliases.has(key);
  }

  /** Whether a canonical address is that of a parameter, in one module or in copies. */
  boolean isParameter(String key) {
    return parameters.containsKey(key) || !inEachCopy(key).isEmpty();
  }

  private List<ParameterAddress> inEachCopy(String key) {
    return patch.composition().expand(key).stream()
        .map(parameters::get)
        .filter(Objects::nonNull)
        .toList();
  }

  /** The parameters that a change to a group's parameter is passed on to; none for any other. */
  List<ParameterAddress> fedBy(ParameterAddress target) {
    List<String> feeds = patch.composition().feeds(target.key());
    return feeds.isEmpty()
        ? List.of()
        : feeds.stream().map(parameters::get).filter(Objects::nonNull).toList();
  }

  /**
   * The addresses that set a parameter in all copies, such as {@code /wood/pitch}. Each is
   * described by the parameter of its first copy.
   */
  public List<ParameterAddress> sharedParameters() {
    Map<String, ParameterAddress> shared = new LinkedHashMap<>();
    for (ParameterAddress each : parameters.values()) {
      if (!each.sharedKey.equals(each.key) && !shared.containsKey(each.sharedKey)) {
        shared.put(
            each.sharedKey,
            new ParameterAddress(
                patch.composition().shared(each.address),
                each.sharedKey,
                each.sharedKey,
                each.module,
                each.parameter));
      }
    }
    return List.copyOf(shared.values());
  }

  public Collection<ParameterAddress> parameters() {
    return parameters.values();
  }

  public List<StreamAddress> streams() {
    return streams;
  }

  public @Nullable ParameterAddress parameter(String key) {
    return parameters.get(key);
  }

  /**
   * The parameters that a canonical address or pattern reaches. A pattern reaches the master's
   * controls only if it names the master.
   */
  List<ParameterAddress> find(String key) throws BadMessage {
    if (!AddressPattern.isPattern(key)) {
      ParameterAddress target = parameters.get(key);
      return target == null ? inEachCopy(key) : List.of(target);
    }
    AddressPattern pattern = pattern(key);
    return parameters.values().stream()
        .filter(target -> pattern.reaches(target.key, target.sharedKey))
        .toList();
  }

  /** Whether a canonical address belongs to a module that the patch does without. */
  boolean isLeftOut(String key) {
    return !patch.omissions().isEmpty()
        && patch.composition().expand(key).stream().allMatch(patch.omissions()::hasAddress);
  }

  /** The same, or whether it is a pattern that may match in such a module. */
  boolean mayBeLeftOut(String key) {
    return AddressPattern.isPattern(key) ? !patch.omissions().isEmpty() : isLeftOut(key);
  }

  /** Says why a canonical address reaches nothing, and suggests the nearest one that would. */
  public String explainUnknown(String key) {
    if (AddressPattern.isPattern(key)) {
      return "no address matches this pattern";
    } else if (Form.isAddress(key)) {
      return "the patch has no 'form'";
    }
    String inOneCopy = patch.composition().expand(key).get(0);
    String owner = patch.composition().moduleOf(inOneCopy);
    ModulePlan module = patch.modules().get(owner);
    if (isLeftOut(key)) {
      return "the module '" + owner + "' is left out for now, and /health says why";
    } else if (module == null) {
      return "there is no module '"
          + owner
          + "'"
          + Names.suggest(
              owner,
              Stream.concat(
                      patch.composition().copies().keySet().stream(),
                      patch.modules().keySet().stream())
                  .toList());
    }
    List<String> names = patch.composition().namesUnder(module);
    String name =
        module.leadingParameter(ModulePath.ofAddress(inOneCopy).after(module.path())).toString();
    if (name.isEmpty()) {
      return "'"
          + module.name()
          + "' is a module; after it comes one of "
          + String.join(", ", names);
    } else if (names.contains(name)) {
      return "after '" + name + "' may come only norm, ramp or follow";
    }
    return "'" + module.name() + "' has no parameter '" + name + "'" + Names.suggest(name, names);
  }

  /**
   * Says why an edit of this patch was refused. The sender cannot see the file, so a mistake that
   * the edit has caused in another setting names that setting.
   */
  String explainRefusedEdit(BadPatch refusal) {
    Place place = refusal.mistakes().get(0).place();
    for (ParameterAddress each : parameters.values()) {
      if (place.line() > 0
          && contains(patch.literal(each.module.key(), each.parameter.name()), place)) {
        return "then " + each.address + " would not fit: " + refusal.why();
      }
    }
    return refusal.why();
  }

  private static boolean contains(@Nullable Literal literal, Place place) {
    if (literal instanceof Literal.Fields fields
        && fields.values().values().stream().anyMatch(field -> contains(field.value(), place))) {
      return true;
    }
    return (literal != null && literal.place().equals(place))
        || (literal instanceof Literal.Items items
            && items.values().stream().anyMatch(item -> contains(item, place)));
  }
}
