package cellophone.patch;

/**
 * Where a value is written, and where it ends up.
 *
 * @param scope whose names it uses
 * @param n what {@code n} is there; 0 outside copies
 * @param graph the patch or the voice whose names it must have in the end
 * @param address the canonical address of the setting that it is for
 */
record BindingSite(Scope scope, int n, Scope graph, String address) {
  /** Of one of a module's own keys. */
  static BindingSite of(Member member, String key) {
    return new BindingSite(member.scope, member.n, member.scope.graph(), member.address(key));
  }

  /** The same setting, for a value that comes from outside and so knows no group's names. */
  BindingSite fromOutside() {
    return new BindingSite(scope.graph(), n, graph, address);
  }

  /**
   * Whether every name there means what it does in the graph, so that a value can stay as it is.
   */
  boolean isPlain() {
    return n == 0 && scope.holders.isEmpty() && scope.equals(graph);
  }

  boolean isNumber(String name) {
    return n > 0 && name.equals(Copies.NUMBER);
  }
}
