package cellophone.cluster;

/** One run of one machine. A machine that has restarted is another member of the same name. */
record Member(String name, long run) {}
