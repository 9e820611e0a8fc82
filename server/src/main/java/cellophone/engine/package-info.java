/**
 * Builds a patch and runs it on one sample clock.
 *
 * <ul>
 *   <li>Running: {@link Engine} has an audio and a control {@link Stage}, each with a {@link
 *       GraphRunner} that ticks its {@link Node}s.
 *   <li>Frames: an {@link Outlet} writes to a {@link FrameRing}, from which a {@link RingReader}
 *       feeds an {@link Inlet} or a {@link Follower}.
 *   <li>Commands: {@link CommandScheduler} stamps each {@link CommandBatch}, whose commands end at
 *       a {@link LiveParameter}.
 *   <li>Rebuilds: {@link GraphBuilder} makes a {@link GraphSwap}, which {@link GraphSwapper} plays.
 *   <li>Snapshots: {@link Snapshotter} saves what {@link SnapshotLayout} lists.
 *   <li>Faults: {@link FaultRecovery} and {@link Watchdog} report to {@link Health}.
 * </ul>
 */
@NullMarked
package cellophone.engine;

import org.jspecify.annotations.NullMarked;
