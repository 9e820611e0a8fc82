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
  private static final int FRAGMENT_BYTES = 1100;

  private static final long RESEND_MILLIS = 15;

  /** Is told of each datagram, and says whether it may be opened at all. */
  interface DatagramFilter {
    boolean isKnown(InetSocketAddress sender);

    /** The reason is null if all is well. */
    void received(InetSocketAddress sender, @Nullable String refusal);
  }

  private Protocols() {}

  /** Of two sides that meet again, that with the better of two members wins a tie. */
  static JChannel channel(
      InetSocketAddress own,
      HostAddresses hosts,
      DatagramCipher cipher,
      DatagramFilter filter,
      Comparator<Address> better)
      throws Exception {
    UDP transport = new EncryptedUdp(cipher, filter);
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
            new FRAG4().setFragSize(FRAGMENT_BYTES),
            new StateTransferWithoutDigest());
    transport.getBundler().setMaxSize(FRAGMENT_BYTES + 200);
    return channel;
  }

  static void updateHosts(JChannel channel, HostAddresses hosts) {
    TCPPING discovery = channel.getProtocolStack().findProtocol(TCPPING.class);
    discovery.setInitialHosts(hosts.all());
  }

  private static final class EncryptedUdp extends UDP {
    private final DatagramCipher cipher;
    private final DatagramFilter filter;

    EncryptedUdp(DatagramCipher cipher, DatagramFilter filter) {
      this.cipher = cipher;
      this.filter = filter;
    }

    @Override
    public void sendUnicast(PhysicalAddress to, byte[] data, int offset, int length)
        throws Exception {
      byte[] sealed = cipher.encrypt(data, offset, length);
      super.sendUnicast(to, sealed, 0, sealed.length);
    }

    @Override
    public void receive(Address from, byte[] data, int offset, int length) {
      IpAddress place = (IpAddress) from;
      InetSocketAddress sender = new InetSocketAddress(place.getIpAddress(), place.getPort());
      try {
        if (filter.isKnown(sender)) {
          byte[] opened = cipher.decrypt(data, offset, length);
          filter.received(sender, null);
          super.receive(from, opened, 0, opened.length);
        }
      } catch (Refusal e) {
        filter.received(sender, e.why());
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
  private static final class StateTransferWithoutDigest extends STATE_TRANSFER {
    StateTransferWithoutDigest() {
      setId(ClassConfigurator.getProtocolId(STATE_TRANSFER.class));
    }

    @Override
    protected void getStateFromApplication(Address requester, Digest digest) {
      super.getStateFromApplication(requester, null);
    }
  }
}
