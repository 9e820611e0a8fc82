package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;

/** A parameter that the patch refers to by its address. */
public record ParameterRef(String address, Parameter parameter) {
  static ParameterRef read(Literal literal, PortResolver resolver) throws BadValue {
    String address = Names.canonical(literal.text("an address such as /cells/rate"));
    ParameterPath path =
        ParameterPath.ofAddress(address)
            .orElseThrow(() -> BadValue.expected("an address such as /cells/rate", literal));
    String name = path.rest().toString();
    ModulePlan module = resolver.module(path.module().first(), literal);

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
                            + Names.suggest(
                                name, module.parameters().stream().map(Parameter::name).toList()),
                        literal)));
  }
}
