package cellophone.osc;

import cellophone.control.AddressPattern;
import cellophone.control.BadMessage;
import cellophone.control.Form;
import cellophone.control.Tree;
import cellophone.patch.StreamStyle;
import org.jspecify.annotations.Nullable;

/**
 * One pattern that a subscriber has asked for. It covers everything under what it matches.
 *
 * @param form plain, or the 0..1 form of parameters
 * @param style null if it is for parameters only
 */
record Wish(String key, AddressPattern pattern, Form form, @Nullable StreamStyle style) {
  static Wish of(String address, @Nullable StreamStyle style) throws BadMessage {
    String key = Tree.canonical(address);
    Form form = Form.of(key) == Form.NORM ? Form.NORM : Form.PLAIN;
    return new Wish(
        key,
        new AddressPattern(form.strip(key)),
        form,
        form == Form.PLAIN && style != null && style.fps() > 0 ? style : null);
  }

  boolean covers(Tree.Leaf leaf) {
    return form.reports(leaf.parameter()) && pattern.covers(leaf.key());
  }

  boolean covers(Tree.Feed feed) {
    // Meters cost the audio thread a little, so they must be asked for by name.
    return style != null
        && (!feed.isMeter() || key.endsWith("/meter"))
        && pattern.covers(Tree.canonical(feed.address()));
  }

  boolean coversAny(Tree tree) {
    return tree.leaves().stream().anyMatch(this::covers)
        || tree.feeds().stream().anyMatch(this::covers);
  }
}
