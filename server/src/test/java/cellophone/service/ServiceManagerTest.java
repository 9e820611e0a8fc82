package cellophone.service;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.StringReader;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.Test;
import org.xml.sax.InputSource;

class ServiceManagerTest {
  private static String unit(ServiceManager manager) {
    return manager.unitFile(
        "piece",
        List.of("C:\\My Art\\bin\\cellophone.cmd", "run", "a & b.yaml"),
        "C:\\My Art",
        new TreeMap<>(
            Map.of("JAVA_HOME", "C:\\Java (17)", "CELLOPHONE_OPTS", "-Xmx1g -Dname=\"a&b\"")));
  }

  private static String inWindowsTask(String path) throws Exception {
    String xml = unit(ServiceManager.WINDOWS).replaceFirst(" xmlns=\"[^\"]*\"", "");
    return XPathFactory.newInstance()
        .newXPath()
        .evaluate(path, new InputSource(new StringReader(xml)));
  }

  @Test
  void theWindowsTaskSetsTheEnvironment() throws Exception {
    assertThat(inWindowsTask("/Task/Actions/Exec/Command")).isEqualTo("cmd.exe");
    assertThat(inWindowsTask("/Task/Actions/Exec/Arguments"))
        .isEqualTo(
            "/d /s /c \"set CELLOPHONE_OPTS=-Xmx1g -Dname=^\"a^&b^\"&& "
                + "set JAVA_HOME=C:\\Java ^(17^)&& "
                + "\"C:\\My Art\\bin\\cellophone.cmd\" \"run\" \"a & b.yaml\"\"");
  }

  @Test
  void theWindowsTaskStartsWhenItsUserLogsIn() throws Exception {
    assertThat(inWindowsTask("/Task/Triggers/LogonTrigger/UserId"))
        .endsWith(System.getProperty("user.name"))
        .isEqualTo(inWindowsTask("/Task/Principals/Principal/UserId"));
  }

  @Test
  void theSystemdUnitSaysHowToKeepTheRightToTheSoundCard() {
    assertThat(unit(ServiceManager.SYSTEMD)).contains("#   sudo usermod -aG audio \"$USER\"");
  }
}
