package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import java.util.List;

/**
 * A parameter that the patch refers to by its address. If that names copies, the parameter is that
 * of the first.
 */
public record ParameterRef(String address, Parameter parameter) {
  static ParameterRef read(Literal literal, PortResolver resolver) throws BadValue {
    String address = Names.canonical(literal.text("an address such as /cells/rate"));
    if (ParameterPath.ofAddress(address).isEmpty()) {
      throw BadValue.expected("an address such as /cells/rate", literal);
    }
    List<String> copies = resolver.composition().expand(address);
    String first =
        copies.stream()
            .filter(each -> !resolver.isLeftOutAddress(each, literal))
            .findFirst()
            .orElse(copies.get(0));
    ModulePlan module = resolver.module(resolver.composition().moduleOf(first), literal);
    String name = ModulePath.ofAddress(first).after(module.path()).toString();

    return new ParameterRef(
        address,
        module
            .parameter(name)
            .orElseThrow(
                () ->
                    new BadValue(
                        "'"
                            + module.name()
                            + "' has no parameter '"
                            + name
                            + "'"
                            + Names.suggest(name, resolver.composition().namesUnder(module)),
                        literal)));
  }
}
