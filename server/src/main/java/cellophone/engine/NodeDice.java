package cellophone.engine;

import cellophone.api.Dice;

/** A running module's random numbers. They depend on its name, and not on the rest of the patch. */
final class NodeDice implements Dice {
  private final Node node;
  private final long key;

  NodeDice(Node node, String name, long seed) {
    this.node = node;
    key = name.codePoints().asLongStream().reduce(seed, Dice::bits);
  }

  @Override
  public long key() {
    return key;
  }

  @Override
  public long take() {
    return Dice.bits(~key, node.takes());
  }
}
