package org.nearmirror.jetty;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.nearmirror.config.Settings;
import org.nearmirror.config.SettingsSource;
import org.nearmirror.file.InputException;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.table.Table;
import org.nearmirror.transport.TlsIdentity;

/**
 * {@code java -jar nearmirror-server.jar site.conf}: a {@link MirrorHandler} with no site behind
 * it.
 */
public final class MirrorServer {
  private static final String USAGE =
      """
      Usage: java -jar nearmirror-server.jar SITE.CONF
             java -jar nearmirror-server.jar --check SITE.CONF
             java -jar nearmirror-server.jar --version

      Sends each download to the client's best mirror. The least that SITE.CONF needs:

        nearmirror { table = "mirrors.nmt" }

      --check reads the file, its table and its certificate, and exits.
      SIGHUP reloads and reopens the access log. SIGTERM lets downloads finish, and stops.""";

  private MirrorServer() {}

  /** Runs until it is stopped. Exits with 1 if it cannot start, and with 2 for wrong usage. */
  public static void main(String[] args) throws Exception {
    try {
      if (args.length == 1 && !args[0].startsWith("-")) {
        serve(Path.of(args[0]));
      } else if (args.length == 2 && args[0].equals("--check")) {
        check(Path.of(args[1]));
      } else if (args.length == 1 && args[0].equals("--version")) {
        System.out.println(
            "nearmirror-server " + MirrorServer.class.getPackage().getImplementationVersion());
      } else if (args.length == 1 && (args[0].equals("--help") || args[0].equals("-h"))) {
        System.out.println(USAGE);
      } else {
        System.err.println(USAGE);
        System.exit(2);
      }
    } catch (InputException e) {
      System.err.println("error: " + e.getMessage());
      System.exit(1);
    }
  }

  private static void check(Path config) {
    Settings settings = SettingsSource.of(config).load();
    Table table = Table.open(settings.table());
    List<Mirror> mirrors = table.mirrors();
    if (!table.hasCountries()) {
      settings.requireNoCountryRule(mirrors, config);
    }
    List<String> idle = settings.withoutEffect(mirrors);
    if (!idle.isEmpty()) {
      throw new InputException(config, String.join(" ", idle));
    }
    Settings.Tls tls = settings.server().tls();
    if (tls != null) {
      System.out.println(tls.certificate() + ": " + TlsIdentity.read(tls.certificate(), tls.key()));
    }
    System.out.println(config + " is sound, and its table has " + mirrors.size() + " mirrors");
  }

  private static void serve(Path config) throws Exception {
    // Read while the log is being set up, which is slow too.
    CompletableFuture<Settings> settings =
        CompletableFuture.supplyAsync(SettingsSource.of(config)::load);
    Map.of(
            "log.org.eclipse.jetty",
            "warn",
            "showDateTime",
            "true",
            "dateTimeFormat",
            "yyyy-MM-dd'T'HH:mm:ssXXX",
            "showThreadName",
            "false",
            "showShortLogName",
            "true")
        .forEach(
            (key, value) ->
                System.getProperties().putIfAbsent("org.slf4j.simpleLogger." + key, value));
    // Jetty would start JMX just to learn this.
    System.getProperties().putIfAbsent("org.eclipse.jetty.util.referencesPerCacheLine", "16");
    StandaloneServer server;
    try {
      server = new StandaloneServer(config, settings);
      Signals.on("HUP", server::reload);
      Signals.on("USR1", server::reload);
      server.start();
    } catch (CompletionException e) {
      throw e.getCause() instanceof InputException cause ? cause : e;
    }
    Runtime.getRuntime().addShutdownHook(new Thread(server::drain));
    server.join();
  }
}
