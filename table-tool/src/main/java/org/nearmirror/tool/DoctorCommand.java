package org.nearmirror.tool;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.nearmirror.setup.Diagnosis;
import org.nearmirror.setup.Doctor;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "doctor",
    description = {
      "Checks a site from its settings to its mirrors, and gives the cure for what is wrong.",
      "Exits with 1 only for what harms downloads. Run it as the server's user."
    },
    footer = {"  table-tool doctor site.conf"})
final class DoctorCommand extends ToolCommand {
  @Parameters(
      paramLabel = "SETTINGS",
      description = "The server's settings file, or the folder that holds site.conf.")
  private Path site;

  @Override
  public Integer call() {
    Path settings = Files.isDirectory(site) ? site.resolve("site.conf") : site;
    List<Diagnosis> found = Doctor.examine(settings, Instant.now(), reporter());
    found.forEach(diagnosis -> out().print(diagnosis.line() + "\n"));
    return found.stream().anyMatch(diagnosis -> diagnosis.level() == Diagnosis.Level.ERROR) ? 1 : 0;
  }
}
