package cellophone.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.engine.Refusal;
import cellophone.testing.Damage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whose state wins, which datagrams are accepted, and how stamps are applied. */
class ConsensusTest {
  private static String winner(String reports) {
    Map<Member, MachineReport> checks = new HashMap<>();
    for (String each : reports.split(" ", -1)) {
      checks.put(
          new Member(each.substring(0, 1), 0),
          new MachineReport(
              true,
              0,
              each.charAt(1),
              each.endsWith("!")
                  ? MachineReport.Trust.DIVERGED
                  : each.endsWith("?")
                      ? MachineReport.Trust.UNVERIFIED
                      : MachineReport.Trust.VERIFIED,
              Map.of()));
    }
    return Membership.winner(checks).name();
  }

  @ParameterizedTest
  @CsvSource({
    "a1 b2 c2, b",
    "a1 b2, a",
    "a1 b1 c2 d2, a",
    "a1! b2, b",
    "a1? b2, b",
    "a1! b1! c2?, c",
    "a1! b2! c2!, b"
  })
  void theMajorityOfTheMostTrustedWinsAndThenTheLowestName(String reports, String name) {
    assertThat(winner(reports)).isEqualTo(name);
  }

  @Property(tries = 200, seed = "9")
  void theCipherRefusesEveryDamagedDatagram(@ForAll Random random) throws Exception {
    byte[] plain = new byte[1 + random.nextInt(1300)];
    random.nextBytes(plain);
    byte[] encrypted = CIPHER.encrypt(plain, 0, plain.length);
    assertThat(CIPHER.decrypt(encrypted, 0, encrypted.length)).isEqualTo(plain);
    byte[] damaged = Damage.of(encrypted, random, "cellophone 1\n", "\u00ac\u00ed");
    if (!Arrays.equals(damaged, encrypted)) {
      assertThatThrownBy(() -> CIPHER.decrypt(damaged, 0, damaged.length))
          .isInstanceOf(Refusal.class);
    }
  }

  private static final DatagramCipher CIPHER = new DatagramCipher("twelve letters", "1.0.0", 1);

  @Property(tries = 100, seed = "10")
  void aMachineThatJoinsAnywhereAppliesEachLaterBundleOnceAndInOrder(@ForAll Random random) {
    List<Long> taken = new ArrayList<>();
    StampChain joiner =
        new StampChain((stamp, bundles) -> bundles.forEach(each -> taken.add(each.id())));
    int cut = random.nextInt(20);
    int arrives = cut + random.nextInt(10) - 3;
    List<Long> expected = new ArrayList<>();
    List<StampChain.Stamp> stamps = new ArrayList<>();
    for (long chain = 5, id = 0;
        stamps.size() < 30;
        chain = stamps.get(stamps.size() - 1).chain()) {
      List<Long> ids = LongStream.range(id, id + 1 + random.nextInt(3)).boxed().toList();
      id += ids.size();
      expected.addAll(stamps.size() >= cut ? ids : List.of());
      stamps.add(new StampChain.Stamp(chain, ids, stamps.size(), StampChain.NO_REBUILD));
    }
    for (int i = 0; i < stamps.size(); i++) {
      if (i == Math.max(0, arrives)) {
        joiner.continueFrom(stamps.get(cut).after());
      }
      stamps
          .get(i)
          .ids()
          .forEach(id -> joiner.add(new StampChain.ProposalBundle(id, List.of()), 0));
      joiner.add(stamps.get(i), true, 0);
      // A second leader stamps the same again.
      assertThat(joiner.add(stamps.get(i), false, 0)).isFalse();
    }
    assertThat(taken).isEqualTo(expected);
    assertThat(joiner.unstamped()).isEmpty();
  }
}
