package org.nearmirror.setup;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.origin.RandomFiles;

/** Checks, on a sample, that the server will be able to read {@code origin.root}. */
final class RootCheck {
  private static final int PICKS = 40;
  private static final int MAX_TOP_ENTRIES = 1_000;

  private RootCheck() {}

  static Diagnosis of(Path root) {
    Collection<Path> files = RandomFiles.pick(root, "", PICKS, new Random(1)).values();
    Set<Path> sample = new LinkedHashSet<>(List.of(root));
    for (Path file : files) {
      Stream.iterate(file, step -> step != null && !step.equals(root), Path::getParent)
          .forEach(sample::add);
    }
    sample.removeIf(path -> !path.equals(root) && !Files.exists(path));
    Path closed = sample.stream().filter(RootCheck::isClosed).findFirst().orElse(null);
    if (closed != null && Files.exists(closed)) {
      return Diagnosis.error(cannotBeRead(closed));
    }
    Path closedFolder = closedFolderIn(root);
    if (closedFolder != null) {
      // Beside files that can be read, it may be a release that is held back on purpose.
      return new Diagnosis(
          files.isEmpty() ? Diagnosis.Level.ERROR : Diagnosis.Level.WARNING,
          cannotBeRead(closedFolder));
    }
    if (files.isEmpty()) {
      return Diagnosis.error(
          "origin.root: no file was found in "
              + root
              + "; mount it, or name the folder that holds the files");
    }
    return sample.stream()
        .filter(RootCheck::isForSuperuserAlone)
        .findFirst()
        .map(
            path ->
                Diagnosis.warning(
                    "origin.root: only the superuser can read "
                        + path
                        + "; let the server's user read it"))
        .orElse(Diagnosis.ok("origin.root can be read"));
  }

  private static String cannotBeRead(Path path) {
    return "origin.root: "
        + path
        + " cannot be read; let the server's user read the files and enter the folders";
  }

  /** A walk finds no file in a folder that it may not list, so the sample has none of those. */
  private static @Nullable Path closedFolderIn(Path root) {
    try (Stream<Path> entries = Files.list(root)) {
      return entries
          .limit(MAX_TOP_ENTRIES)
          .filter(entry -> !String.valueOf(entry.getFileName()).matches("\\..*|lost\\+found"))
          .filter(entry -> Files.isDirectory(entry) && isClosed(entry))
          .findFirst()
          .orElse(null);
    } catch (IOException | UncheckedIOException noFolder) {
      return null;
    }
  }

  /** The superuser may read anything, but the server's user may not. */
  private static boolean isClosed(Path path) {
    try {
      String mode = PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
      return !Files.isReadable(path)
          || !mode.contains("r")
          || (Files.isDirectory(path) && !(Files.isExecutable(path) && mode.contains("x")));
    } catch (IOException | UnsupportedOperationException noPermissions) {
      return !Files.isReadable(path);
    }
  }

  private static boolean isForSuperuserAlone(Path path) {
    try {
      PosixFileAttributes file = Files.readAttributes(path, PosixFileAttributes.class);
      return file.owner().getName().equals("root")
          && PosixFilePermissions.toString(file.permissions()).lastIndexOf('r') == 0;
    } catch (IOException | UnsupportedOperationException noPermissions) {
      return false;
    }
  }
}
