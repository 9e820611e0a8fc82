package cellophone.service;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The service managers for which a unit can be written. A unit starts a command at boot, and
 * restarts it whenever it ends.
 */
public enum ServiceManager {
  SYSTEMD,
  LAUNCHD,
  WINDOWS;

  public static ServiceManager ofThisSystem() {
    String system = System.getProperty("os.name", "");
    return system.startsWith("Windows") ? WINDOWS : system.startsWith("Mac") ? LAUNCHD : SYSTEMD;
  }

  /** The text of the unit. No argument may contain a control character. */
  public String unitFile(
      String title, List<String> command, String folder, Map<String, String> environment) {
    String name = "cellophone-" + title.replaceAll("[^A-Za-z0-9]+", "_");
    return switch (this) {
      case SYSTEMD -> systemd(name, command, folder, environment);
      case LAUNCHD -> launchd(name, command, folder, environment);
      case WINDOWS -> windows(name, command, folder, environment);
    };
  }

  private static String systemd(
      String name, List<String> command, String folder, Map<String, String> environment) {
    return """
        # Save this as ~/.config/systemd/user/%1$s.service, and then run:
        #   systemctl --user enable --now %1$s
        #   sudo loginctl enable-linger "$USER"     (so that it starts at boot, with nobody logged in)
        #   sudo usermod -aG audio "$USER"          (so that it may use the sound card then too)
        [Unit]
        Description=%1$s
        After=pipewire.service pipewire-pulse.service pulseaudio.service
        StartLimitIntervalSec=0

        [Service]
        Type=notify
        ExecStart=%2$s
        WorkingDirectory=%3$s
        %4$sRestart=always
        RestartSec=2
        WatchdogSec=30
        WatchdogSignal=SIGKILL
        TimeoutStartSec=300
        SuccessExitStatus=143

        [Install]
        WantedBy=default.target
        """
        .formatted(
            name,
            IntStream.range(0, command.size())
                .mapToObj(i -> quoted(i == 0 ? command.get(i) : command.get(i).replace("$", "$$")))
                .collect(joining(" ")),
            folder.replace("%", "%%") + "/",
            environment.entrySet().stream()
                .map(each -> "Environment=" + quoted(each.getKey() + "=" + each.getValue()) + "\n")
                .collect(joining()));
  }

  private static String quoted(String word) {
    return '"' + word.replace("\\", "\\\\").replace("\"", "\\\"").replace("%", "%%") + '"';
  }

  private static String launchd(
      String name, List<String> command, String folder, Map<String, String> environment) {
    return """
        <?xml version="1.0" encoding="UTF-8"?>
        <!-- Save this as ~/Library/LaunchAgents/%1$s.plist, and have the Mac log in by itself. -->
        <plist version="1.0">
        <dict>
          <key>Label</key><string>%1$s</string>
          <key>ProgramArguments</key>
          <array>
        %2$s  </array>
          <key>WorkingDirectory</key><string>%3$s</string>
          <key>EnvironmentVariables</key><dict>%4$s</dict>
          <key>RunAtLoad</key><true/>
          <key>KeepAlive</key><true/>
          <key>ProcessType</key><string>Interactive</string>
        </dict>
        </plist>
        """
        .formatted(
            name,
            command.stream()
                .map(word -> "    <string>" + xml(word) + "</string>\n")
                .collect(joining()),
            xml(folder),
            environment.entrySet().stream()
                .map(
                    each ->
                        "<key>"
                            + each.getKey()
                            + "</key><string>"
                            + xml(each.getValue())
                            + "</string>")
                .collect(joining()));
  }

  /** The task is started each minute unless it is running, which also covers a crash. */
  private static String windows(
      String name, List<String> command, String folder, Map<String, String> environment) {
    // A task has no environment of its own, so cmd sets it. A space before && would join the value.
    String line =
        environment.entrySet().stream()
                .map(
                    each ->
                        "set "
                            + each.getKey()
                            + "="
                            + each.getValue().replaceAll("[\\^&|<>()\"]", "^$0")
                            + "&& ")
                .collect(joining())
            + command.stream().map(ServiceManager::windowsQuoted).collect(joining(" "));
    String domain = System.getenv("USERDOMAIN");
    String user = (domain == null ? "" : domain + "\\") + System.getProperty("user.name");
    return """
        <!-- Save this as %1$s.xml, run: schtasks /create /tn %1$s /xml %1$s.xml
             and have Windows log in by itself. -->
        <Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
          <Triggers>
            <LogonTrigger>
              <Repetition><Interval>PT1M</Interval></Repetition>
              <UserId>%2$s</UserId>
            </LogonTrigger>
          </Triggers>
          <Principals>
            <Principal><UserId>%2$s</UserId><LogonType>InteractiveToken</LogonType></Principal>
          </Principals>
          <Settings>
            <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
            <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
            <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
            <ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
            <Priority>2</Priority>
          </Settings>
          <Actions>
            <Exec>
              <Command>cmd.exe</Command>
              <Arguments>/d /s /c "%3$s"</Arguments>
              <WorkingDirectory>%4$s</WorkingDirectory>
            </Exec>
          </Actions>
        </Task>
        """
        .formatted(name, xml(user), xml(line), xml(folder));
  }

  /** Quotes an argument by the rules of the Windows C runtime. */
  private static String windowsQuoted(String word) {
    return '"' + word.replaceAll("(\\\\*)(\"|$)", "$1$1$2").replace("\"", "\\\"") + '"';
  }

  /**
   * Escapes text for XML. The result is ASCII, so the file may be saved in any encoding that
   * extends it.
   */
  private static String xml(String text) {
    return text.codePoints()
        .mapToObj(c -> c > 126 || "&<>".indexOf(c) >= 0 ? "&#" + c + ";" : Character.toString(c))
        .collect(joining());
  }
}
