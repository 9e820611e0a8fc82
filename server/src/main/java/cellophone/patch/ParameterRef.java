package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import java.util.List;

/** A parameter, as an address in a patch names it. */
public record ParameterRef(String address, Parameter parameter) {
  static ParameterRef read(Literal literal, PortResolver resolver) throws BadValue {
    String address = Names.canonical(literal.text("an address such as /cells/rate"));
    String[] parts = address.split("/", 3);
    if (parts.length < 3 || !parts[0].isEmpty()) {
      throw BadValue.expected("an address such as /cells/rate", literal);
    }
    ModulePlan module = resolver.module(parts[1], literal);
    List<String> names = module.parameters().stream().map(Parameter::name).toList();
    return new ParameterRef(
        address,
        module
            .parameter(parts[2])
            .orElseThrow(
                () ->
                    new BadValue(
                        "'"
                            + module.name()
                            + "' has no parameter '"
                            + parts[2]
                            + "'"
                            + Names.suggest(parts[2], names),
                        literal)));
  }
}
