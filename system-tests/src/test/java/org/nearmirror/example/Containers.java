package org.nearmirror.example;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.nearmirror.testing.Needs;

/** Runs the servlet containers whose jars the build has fetched. */
public final class Containers {
  private static final Path TEST_CLASSES = Needs.project("system-tests/target/test-classes");

  /** As in catalina.sh; without them Tomcat skips its own checks. */
  private static final List<String> LEAK_DETECTION =
      Stream.of("java.base/java.lang", "java.base/java.io", "java.rmi/sun.rmi.transport")
          .map(name -> "--add-opens=" + name + "=ALL-UNNAMED")
          .toList();

  private static final Map<String, String> TOMCATS = new ConcurrentHashMap<>();

  private Containers() {}

  /**
   * Starts a {@link Container}. Further applications are served under the names of their folders.
   */
  public static Program deploy(
      Path folder, String container, Path java, Path war, int redeployments, Path... more)
      throws IOException {
    List<String> main =
        container.startsWith("tomcat")
            ? List.of(
                "-cp",
                tomcatClassPath(container, classPath(TEST_CLASSES, jars(container))),
                "org.nearmirror.example.TomcatContainer")
            : List.of(
                "-Dee=" + container.replace("jetty-", ""),
                "-cp",
                classPath(TEST_CLASSES, jars("jetty-12.1"), jars(container), jars("jetty-ee")),
                JettyContainer.class.getName());
    // Soft references would keep a class loader until memory ran short.
    return Program.start(
        folder,
        Program.java(java),
        "-XX:SoftRefLRUPolicyMSPerMB=0",
        LEAK_DETECTION,
        "-Djava.io.tmpdir=" + folder,
        main,
        war,
        redeployments,
        List.of(more));
  }

  /** Compiles the launcher once for each version. */
  private static String tomcatClassPath(String version, String libraries) {
    return TOMCATS.computeIfAbsent(
        version,
        first ->
            compile(
                TEST_CLASSES.resolveSibling(version),
                "../system-tests/src/test/tomcat/TomcatContainer.java",
                libraries));
  }

  public static int portOf(Program container) throws Exception {
    return Integer.parseInt(container.await(Pattern.compile("serving on (\\d+)\\.")));
  }

  /** Compiles an example, and returns the class path to run it with. */
  static String compile(Path folder, String source, String classPath) {
    Path classes = folder.resolve("classes");
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(
                    null,
                    null,
                    null,
                    "--release",
                    "17",
                    "-proc:none",
                    "-nowarn",
                    "-cp",
                    classPath,
                    "-d",
                    classes.toString(),
                    Examples.file(source).toString()))
        .isZero();
    return classPath(classes, classPath);
  }

  /** Returns the jars that the build has put in a folder of target/containers. */
  static String jars(String name) throws IOException {
    try (Stream<Path> jars = Files.list(Needs.project("system-tests/target/containers/" + name))) {
      return classPath(jars.sorted().toArray());
    }
  }

  static String classPath(Object... entries) {
    return Stream.of(entries).map(Object::toString).collect(Collectors.joining(File.pathSeparator));
  }
}
