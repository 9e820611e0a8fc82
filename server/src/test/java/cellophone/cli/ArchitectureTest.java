package cellophone.cli;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.assignableTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.ModuleType;
import cellophone.api.Setup;
import cellophone.ffmpeg.VideoEncoder;
import cellophone.support.SupervisedThread;
import cellophone.testing.Piece;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Random;
import java.util.Timer;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** The main classes of the two jars. The class path also has the tests of both. */
  private static final JavaClasses ALL =
      new ClassFileImporter()
          .importUrls(
              Stream.of(ModuleType.class, Main.class)
                  .map(each -> each.getProtectionDomain().getCodeSource().getLocation())
                  .toList())
          .that(resideInAPackage("cellophone.."));

  private static final List<String> MODULES =
      List.of("automata", "attractors", "analyzers", "mappers", "synths", "effects");

  /** Each package may use only those of lower layers. Any that is not listed is an edge. */
  private static final List<String> LAYERS =
      List.of(
          "formula",
          "api",
          "simd",
          "dsp",
          "cells",
          "formats",
          "recordings",
          "harness",
          "support",
          "jack",
          "colour",
          "patch",
          "measures",
          "engine",
          "builtin",
          "stream",
          "control",
          "picture",
          "state",
          "schedule",
          "(edges)",
          "render",
          "takes",
          "explore",
          "rehearsal",
          "live",
          "cli");

  private static int layer(String name) {
    return LAYERS.indexOf(
        LAYERS.contains(name) ? name : MODULES.contains(name) ? "patch" : "(edges)");
  }

  @Test
  void dependenciesPointOneWay() {
    List<String> wrong =
        ALL.stream()
            .flatMap(each -> each.getDirectDependenciesFromSelf().stream())
            .filter(use -> use.getTargetClass().getPackageName().startsWith("cellophone."))
            .filter(
                use -> {
                  String from = use.getOriginClass().getPackageName().split("\\.", -1)[1];
                  String to = use.getTargetClass().getPackageName().split("\\.", -1)[1];
                  return !from.equals(to) && (layer(to) >= layer(from) || MODULES.contains(to));
                })
            .map(Object::toString)
            .toList();
    assertThat(wrong).isEmpty();
    assertThat(ALL.containPackage("cellophone.automata") && ALL.containPackage("cellophone.osc"))
        .isTrue();
    slices().matching("cellophone.(*)..").should().beFreeOfCycles().check(ALL);
  }

  @Test
  void theApiNamesNoTypeThatMayChange() {
    List<JavaMember> promised =
        ALL.that(resideInAnyPackage("cellophone.api", "cellophone.harness")).stream()
            .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
            .flatMap(type -> type.getMembers().stream())
            .filter(
                member ->
                    member.getModifiers().contains(JavaModifier.PUBLIC)
                        || member.getModifiers().contains(JavaModifier.PROTECTED))
            .toList();
    assertThat(promised)
        .hasSizeGreaterThan(300)
        .allSatisfy(
            member ->
                assertThat(member.getAllInvolvedRawTypes())
                    .as(member.getFullName())
                    .extracting(JavaClass::getPackageName)
                    .allMatch(name -> name.matches("|java\\..*|cellophone\\.(api|harness)")));
  }

  /** A plug-in's tests may have a setup of their own, so whatever is added needs a default. */
  @Test
  void aSetupWrittenForTheFirstReleaseIsStillComplete() {
    assertThat(ALL.get(Setup.class).getMethods())
        .filteredOn(method -> method.getModifiers().contains(JavaModifier.ABSTRACT))
        .extracting(JavaMember::getName)
        .containsOnly(
"""
action alarm audioInputs background bands blockSize channels clock dice doubleState
fixed inVoice input inputOfAny isGiven live longState number numbers optionalInput
output readAhead refuse sampleRate scratch speakers state stepper trigger warmUp warn"""
                .split("\\s", -1));
  }

  @Test
  void theHarnessUsesOnlyTheApi() {
    classes()
        .that()
        .resideInAPackage("cellophone.harness")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage("cellophone.harness", "cellophone.api..", "java..", "org.jspecify..")
        .check(ALL);
  }

  @Test
  void modulesHaveNoSocketsDevicesClocksOrThreads() {
    noClasses()
        .that()
        .resideInAnyPackage(
            Stream.concat(
                    MODULES.stream(),
                    Stream.of(
                        "formula",
                        "api",
                        "simd",
                        "dsp",
                        "cells",
                        "formats",
                        "recordings",
                        "harness"))
                .map(name -> "cellophone." + name + "..")
                .toArray(String[]::new))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.net..", "java.time..")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(
            Thread.class,
            Executor.class,
            Executors.class,
            Random.class,
            javax.sound.sampled.AudioSystem.class)
        .orShould()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .check(ALL);
  }

  /**
   * The patch reader needs a deep stack for a moment, and the JVM asks for a thread at shutdown.
   */
  @Test
  void everyBackgroundThreadIsSupervised() {
    noClasses()
        .that()
        .doNotBelongToAnyOf(
            SupervisedThread.class, RunCommand.class, Interruption.class, VideoEncoder.class)
        .and()
        .doNotHaveFullyQualifiedName("cellophone.patch.GraphReader")
        .should()
        .callConstructorWhere(target(owner(assignableTo(Thread.class))))
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(
            Executors.class,
            ThreadPoolExecutor.class,
            ScheduledThreadPoolExecutor.class,
            Timer.class)
        .check(ALL);
  }

  @Test
  void theManualNamesEveryPackageAndOnlyWhatExists() throws IOException {
    String manual = Files.readString(Piece.ROOT.resolve("docs/architecture.md"));
    assertThat(ALL.getPackage("cellophone").getSubpackages())
        .allSatisfy(each -> assertThat(manual).contains("`" + each.getRelativeName() + "`"));
    assertThat(
            Pattern.compile("`([a-z.]+\\.[A-Z]\\w+)`")
                .matcher(manual)
                .results()
                .map(name -> name.group(1)))
        .hasSizeGreaterThan(40)
        .allMatch(name -> ALL.contain("cellophone." + name));
    assertThat(
            Pattern.compile("`([\\w-]+\\.js)`")
                .matcher(manual)
                .results()
                .map(name -> name.group(1)))
        .allMatch(name -> getClass().getResource("/cellophone/web/page/" + name) != null);
  }
}
