package cellophone.cluster;

/**
 * One process in the cluster. A machine that restarts keeps its name and gets a new random {@code
 * run}.
 */
record Member(String name, long run) {}
