package org.nearmirror.rule;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LatestValuesTest {
  private record Put(long key, Integer value) {}

  @Test
  void agreesWithASearchOfTheLatestPuts() {
    Random random = new Random(1);
    for (int room : new int[] {1, 2, 7, 50}) {
      LatestValues<Integer> values = new LatestValues<>(room);
      List<Put> puts = new ArrayList<>();
      for (int i = 0; i < 5_000; i++) {
        long key = 16L * (random.nextInt(4 * room) - room); // many share a bucket
        Integer expected = null;
        for (Put put : puts.subList(Math.max(0, puts.size() - room), puts.size())) {
          expected = put.key() == key ? put.value() : expected;
        }
        assertThat(values.get(key)).isEqualTo(expected);
        Integer value = i % 10 == 0 ? null : i;
        values.put(key, value);
        puts.add(new Put(key, value));
      }
    }
  }
}
