package cellophone.cluster;

import static java.util.stream.Collectors.toCollection;

import cellophone.engine.Refusal;
import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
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
 * Builds the JGroups protocol stack, on one UDP port and without multicast. TCP would take 200 ms
 * to resend a lost packet, and hold up everything behind it.
 */
final class Protocols {
  /** With the headers, a fragment fits in one Ethernet frame. */
  private static final int FRAGMENT_BYTES = 1100;

  private static final long RESEND_MILLIS = 15;

  /** Decides whose datagrams are decrypted, and is told the result. */
  interface DatagramFilter {
    boolean isKnown(InetSocketAddress sender);

    /** The refusal is null if the datagram was accepted. */
    void received(InetSocketAddress sender, @Nullable String refusal);

    /** Is told of a throw that JGroups would swallow. */
    void failed(Throwable thrown);
  }

  private Protocols() {}

  /**
   * When two partitions of equal size merge, the one with the least member by {@code tieBreak}
   * wins.
   */
  static JChannel channel(
      InetSocketAddress own,
      HostAddresses hosts,
      DatagramCipher cipher,
      DatagramFilter filter,
      Comparator<Address> tieBreak)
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
                .setMembershipChangePolicy(new LargerSideFirst(tieBreak)),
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
      byte[] encrypted;
      try {
        encrypted = cipher.encrypt(data, offset, length);
      } catch (GeneralSecurityException | RuntimeException | Error e) {
        filter.failed(e);
        throw e;
      }
      super.sendUnicast(to, encrypted, 0, encrypted.length);
    }

    @Override
    public void receive(Address from, byte[] data, int offset, int length) {
      try {
        decryptAndReceive((IpAddress) from, data, offset, length);
      } catch (RuntimeException | Error e) {
        filter.failed(e);
      }
    }

    private void decryptAndReceive(IpAddress from, byte[] data, int offset, int length) {
      InetSocketAddress sender = new InetSocketAddress(from.getIpAddress(), from.getPort());
      try {
        if (filter.isKnown(sender)) {
          byte[] decrypted = cipher.decrypt(data, offset, length);
          filter.received(sender, null);
          super.receive(from, decrypted, 0, decrypted.length);
        }
      } catch (Refusal e) {
        filter.received(sender, e.why());
      }
    }
  }

  /** The first member leads, so the winning partition goes first after a merge. */
  private static final class LargerSideFirst extends GMS.DefaultMembershipPolicy {
    private final Comparator<Address> tieBreak;

    LargerSideFirst(Comparator<Address> tieBreak) {
      this.tieBreak = tieBreak;
    }

    @Override
    public List<Address> getNewMembership(Collection<Collection<Address>> partitions) {
      return partitions.stream()
          .filter(partition -> !partition.isEmpty())
          .sorted(
              Comparator.<Collection<Address>>comparingInt(partition -> -partition.size())
                  .thenComparing(partition -> Collections.min(partition, tieBreak), tieBreak))
          .flatMap(Collection::stream)
          .distinct()
          .collect(toCollection(ArrayList::new));
    }
  }

  /** A state lists the commands that it includes, so JGroups need not skip or resend messages. */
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
