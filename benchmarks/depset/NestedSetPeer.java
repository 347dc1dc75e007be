import com.google.devtools.build.lib.collect.nestedset.NestedSet;
import com.google.devtools.build.lib.collect.nestedset.NestedSetBuilder;
import java.util.Arrays;
import java.util.List;

/** The work of peer.bench.js on Bazel's NestedSet. Prints each round's milliseconds to merge and to flatten, and a checksum, as JSON. */
public class NestedSetPeer {
  record Item(int id) {
    // Artifacts hash cheaply, so these do too.
    @Override
    public int hashCode() {
      return id;
    }
  }

  @SuppressWarnings("unchecked")
  public static void main(String[] args) {
    int nodes = Integer.parseInt(args[0]);
    int rounds = Integer.parseInt(args[1]);
    Item[][] items = new Item[nodes][5];
    for (int i = 0; i < nodes * 5; i++) items[i / 5][i % 5] = new Item(i);
    double[] merges = new double[rounds];
    double[] flattens = new double[rounds];
    long checksum = 0;
    for (int round = 0; round < rounds; round++) {
      long start = System.nanoTime();
      NestedSet<Item>[] sets = new NestedSet[nodes];
      for (int i = nodes - 1; i >= 0; i--) {
        NestedSetBuilder<Item> builder = NestedSetBuilder.<Item>stableOrder().addAll(Arrays.asList(items[i]));
        for (int child = 2 * i + 1; child <= 2 * i + 3 && child < nodes; child++) builder.addTransitive(sets[child]);
        sets[i] = builder.build();
      }
      long merged = System.nanoTime();
      List<Item> flat = sets[0].toList();
      flattens[round] = (System.nanoTime() - merged) / 1e6;
      merges[round] = (merged - start) / 1e6;
      checksum = 0;
      for (Item item : flat) checksum = (checksum * 31 + item.id()) % 1000003;
    }
    System.out.printf(
        "{\"merges\": %s, \"flattens\": %s, \"checksum\": %s}%n",
        Arrays.toString(merges), Arrays.toString(flattens), Long.toString(checksum));
  }
}
