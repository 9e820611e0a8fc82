package cellophone.patch;

import cellophone.api.Literal;

/**
 * A value from a flag or an edit, on its way to the module that it is for. It cannot simply be
 * written into the document, where all the copies of a module and all the uses of a group are one.
 *
 * @param path the names of modules, and then keys
 * @param isFlag whether it is a mistake if it reaches nothing. An edit may outlast its module
 */
record ValueOverride(ModulePath path, Literal value, boolean isFlag) {
  /** The same, relative to the first module on its path. */
  ValueOverride rest() {
    return new ValueOverride(path.rest(), value, isFlag);
  }
}
