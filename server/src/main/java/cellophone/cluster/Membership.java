package cellophone.cluster;

import static java.util.stream.Collectors.groupingBy;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * The current members and their recent reports, from which the leader and the winning state follow.
 * It belongs to the cluster thread.
 */
final class Membership {
  private static final int REPORTS_KEPT = 4;

  private final Member self;
  private final Map<Member, Deque<MachineReport>> reports = new HashMap<>();
  private volatile List<Member> members;

  Membership(Member self) {
    this.self = self;
    members = List.of(self);
  }

  List<Member> members() {
    return members;
  }

  /** Any thread may ask. */
  boolean has(String name) {
    return members.stream().anyMatch(each -> each.name().equals(name));
  }

  void members(List<Member> now) {
    members = now;
    reports.keySet().retainAll(now);
  }

  void add(Member from, MachineReport report) {
    Deque<MachineReport> last = reports.computeIfAbsent(from, each -> new ArrayDeque<>());
    last.addFirst(report);
    if (last.size() > REPORTS_KEPT) {
      last.removeLast();
    }
  }

  Optional<MachineReport> newest(Member member) {
    return Optional.ofNullable(reports.get(member)).map(Deque::getFirst);
  }

  /**
   * The first member with a session, unless that leaves modules out and another plays the same
   * patch whole. The leader runs the rules and gives its state to those that join.
   */
  Optional<Member> leader(boolean playing) {
    Optional<Member> first = firstPlaying(playing);
    return first
        .flatMap(this::newest)
        .filter(report -> !report.without().isEmpty())
        .flatMap(
            lacking ->
                members.stream()
                    .filter(each -> playing || !each.equals(self))
                    .filter(
                        each ->
                            newest(each)
                                .filter(
                                    report ->
                                        report.isComplete() && report.text() == lacking.text())
                                .isPresent())
                    .findFirst())
        .or(() -> first);
  }

  /** The names of the members that have not reported that they leave that module out. */
  List<String> namesWith(String module) {
    return members.stream()
        .filter(each -> newest(each).filter(report -> report.without().contains(module)).isEmpty())
        .map(Member::name)
        .toList();
  }

  /** A member that has not reported yet is assumed to have a session. */
  private Optional<Member> firstPlaying(boolean playing) {
    return members.stream()
        .filter(
            each ->
                each.equals(self) ? playing : newest(each).map(MachineReport::playing).orElse(true))
        .findFirst();
  }

  /** The first other member that has reported a session. */
  Optional<Member> otherPlaying() {
    return members.stream()
        .filter(
            each -> !each.equals(self) && newest(each).filter(MachineReport::playing).isPresent())
        .findFirst();
  }

  /**
   * The member that starts the piece when none is playing: the one with the latest saved state,
   * then the lowest name. Empty until all have reported.
   */
  Optional<Member> founder() {
    return members.stream().anyMatch(each -> newest(each).isEmpty())
        ? Optional.empty()
        : members.stream()
            .min(
                Comparator.comparingLong((Member each) -> -newest(each).orElseThrow().time())
                    .thenComparing(Member::name));
  }

  /** Each member's report of its checksum at that sample. */
  Map<Member, MachineReport> checks(long time) {
    Map<Member, MachineReport> checks = new HashMap<>();
    for (Member member : members) {
      reports.getOrDefault(member, new ArrayDeque<>()).stream()
          .filter(report -> report.playing() && report.time() == time)
          .forEach(report -> checks.put(member, report));
    }
    return checks;
  }

  /**
   * The member whose state the others take: among the most trusted, the lowest name with the
   * commonest checksum.
   */
  static Member winner(Map<Member, MachineReport> checks) {
    MachineReport.Trust best =
        checks.values().stream()
            .map(MachineReport::trust)
            .min(Comparator.naturalOrder())
            .orElseThrow();
    List<Map.Entry<Member, MachineReport>> voters =
        checks.entrySet().stream().filter(each -> each.getValue().trust() == best).toList();
    Map<Long, Long> votes =
        voters.stream()
            .collect(groupingBy(each -> each.getValue().checksum(), Collectors.counting()));
    return voters.stream()
        .min(
            Comparator.comparingLong(
                    (Map.Entry<Member, MachineReport> each) ->
                        -votes.getOrDefault(each.getValue().checksum(), 0L))
                .thenComparing(each -> each.getKey().name()))
        .orElseThrow()
        .getKey();
  }
}
