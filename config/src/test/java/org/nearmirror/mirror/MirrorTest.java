package org.nearmirror.mirror;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class MirrorTest {
  @Test
  void offersClientsHttpsFirstAndNoUrlThatIsForScans() {
    List<String> urls = List.of("rsync://a.example/m", "HTTP://a.example/m", "https://a.example/");
    Mirror mirror = new MirrorBuilder().set("id", List.of("a")).set("url", urls).build();

    assertThat(mirror.webBases()).containsExactly("https://a.example/", "http://a.example/m/");
  }
}
