package org.nearmirror.rule;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.nearmirror.rule.RecentTries.Tries;

class RecentTriesTest {
  private record Put(long key, Tries value) {}

  @Test
  void agreesWithASearchOfTheLatestPuts() {
    Random random = new Random(1);
    for (int room : new int[] {1, 2, 7, 50}) {
      RecentTries values = new RecentTries(room);
      List<Put> puts = new ArrayList<>();
      for (int i = 0; i < 5_000; i++) {
        long key = 16L * (random.nextInt(4 * room) - room); // many share a bucket
        Tries expected = null;
        for (Put put : puts.subList(Math.max(0, puts.size() - room), puts.size())) {
          expected = put.key() == key ? put.value() : expected;
        }
        assertThat(values.get(key)).isEqualTo(expected);
        Tries value = i % 10 == 0 ? null : new Tries(List.of("f" + i), "m" + i, i);
        values.put(key, value);
        puts.add(new Put(key, value));
      }
    }
  }
}
