package cellophone.engine;

import java.util.List;

/** The processor of a module that has declared voices. */
interface VoiceHolder {
  /** Called once, after the module is declared and before its first tick. */
  void setVoices(List<VoiceGraph> graphs, SharedAudio shared);
}
