package cellophone.cluster;

import static java.util.stream.Collectors.toCollection;

import cellophone.engine.Refusal;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jgroups.Address;
import org.jgroups.JChannel;
import org.jgroups.PhysicalAddress;
import org.jgroups.conf.ClassConfigurator;
import org.jgroups.protocols.FD_ALL3;
import org.jgroups.protocols.FRAG4;
import org.jgroups.protocols.MERGE3;
import org.jgroups.protocols.SEQUENCER;
import org.jgroups.protocols.TCPPING;
import org.jgroups.protocols.UDP;
import org.jgroups.protocols.UFC;
import org.jgroups.protocols.UNICAST3;
import org.jgroups.protocols.VERIFY_SUSPECT2;
import org.jgroups.protocols.pbcast.GMS;
import org.jgroups.protocols.pbcast.NAKACK2;
import org.jgroups.protocols.pbcast.STABLE;
import org.jgroups.protocols.pbcast.STATE_TRANSFER;
import org.jgroups.stack.IpAddress;
import org.jgroups.util.Digest;
import org.jspecify.annotations.Nullable;

/**
 * The JGroups stack. It has one UDP port and no multicast. TCP would take a fifth of a second to
 * mend a lost packet, and hold up all behind it.
 */
final class Protocols {
  /** With the headers, it fits an Ethernet packet. */
  private static final int PIECE = 1100;

  private static final long RESEND_MILLIS = 15;

  /** Is told of each datagram, and says whether it may be opened at all. */
  interface Porter {
    boolean knows(InetSocketAddress sender);

    /** The reason is null if all is well. */
    void heard(InetSocketAddress sender, @Nullable String refusal);
  }

  private Protocols() {}

  /** Of two sides that meet again, that with the better of two members wins a tie. */
  static JChannel channel(
      InetSocketAddress own, Hosts hosts, Seal seal, Porter porter, Comparator<Address> better)
      throws Exception {
    UDP transport = new Sealed(seal, porter);
    transport
        .setMulticasting(false)
        .setBindAddr(own.getAddress())
        .setBindPort(own.getPort())
        .setPortRange(0);
    transport.useVirtualThreads(false).setBundlerType("transfer-queue");
    JChannel channel =
        new JChannel(
            transport,
            new TCPPING()
                .setInitialHosts(hosts.all())
                .setPortRange(0)
                .setValue("num_discovery_runs", 2),
            new MERGE3().setMinInterval(500).setMaxInterval(1500),
            new FD_ALL3().setTimeout(2000).setInterval(400),
            new VERIFY_SUSPECT2().setTimeout(300).setValue("num_msgs", 2),
            new NAKACK2()
                .useMcastXmit(false)
                .setXmitInterval(RESEND_MILLIS)
                .setValue("resend_last_seqno_max_times", 2),
            new UNICAST3()
                .setXmitInterval(2 * RESEND_MILLIS)
                .setConnCloseTimeout(5000)
                .setMaxRetransmitTime(10_000),
            new STABLE().setDesiredAverageGossip(5000),
            new GMS()
                .setJoinTimeout(1000)
                .setMaxJoinAttempts(4)
                .printLocalAddress(false)
                .setMembershipChangePolicy(new LargerSideFirst(better)),
            new UFC().setMaxCredits(128_000),
            new SEQUENCER(),
            new FRAG4().setFragSize(PIECE),
            new StateAlone());
    transport.getBundler().setMaxSize(PIECE + 200);
    return channel;
  }

  static void findAt(JChannel channel, Hosts hosts) {
    TCPPING discovery = channel.getProtocolStack().findProtocol(TCPPING.class);
    discovery.setInitialHosts(hosts.all());
  }

  private static final class Sealed extends UDP {
    private final Seal seal;
    private final Porter porter;

    Sealed(Seal seal, Porter porter) {
      this.seal = seal;
      this.porter = porter;
    }

    @Override
    public void sendUnicast(PhysicalAddress to, byte[] data, int offset, int length)
        throws Exception {
      byte[] sealed = seal.close(data, offset, length);
      super.sendUnicast(to, sealed, 0, sealed.length);
    }

    @Override
    public void receive(Address from, byte[] data, int offset, int length) {
      IpAddress place = (IpAddress) from;
      InetSocketAddress sender = new InetSocketAddress(place.getIpAddress(), place.getPort());
      try {
        if (porter.knows(sender)) {
          byte[] opened = seal.open(data, offset, length);
          porter.heard(sender, null);
          super.receive(from, opened, 0, opened.length);
        }
      } catch (Refusal e) {
        porter.heard(sender, e.why());
      }
    }
  }

  /** The first member leads, so after a split the winners come first. */
  private static final class LargerSideFirst extends GMS.DefaultMembershipPolicy {
    private final Comparator<Address> better;

    LargerSideFirst(Comparator<Address> better) {
      this.better = better;
    }

    @Override
    public List<Address> getNewMembership(Collection<Collection<Address>> sides) {
      return sides.stream()
          .filter(side -> !side.isEmpty())
          .sorted(
              Comparator.<Collection<Address>>comparingInt(side -> -side.size())
                  .thenComparing(side -> Collections.min(side, better), better))
          .flatMap(Collection::stream)
          .distinct()
          .collect(toCollection(ArrayList::new));
    }
  }

  /** A state says by itself which commands it has, so no message need be skipped or sent again. */
  private static final class StateAlone extends STATE_TRANSFER {
    StateAlone() {
      setId(ClassConfigurator.getProtocolId(STATE_TRANSFER.class));
    }

    @Override
    protected void getStateFromApplication(Address requester, Digest digest) {
      super.getStateFromApplication(requester, null);
    }
  }
}
