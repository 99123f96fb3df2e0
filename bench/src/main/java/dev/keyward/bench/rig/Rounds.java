package dev.keyward.bench.rig;

import dev.keyward.bench.load.Load;
import dev.keyward.bench.process.Children;
import dev.keyward.bench.report.Figure;
import dev.keyward.bench.report.Numbers;
import dev.keyward.bench.report.Sample;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/** Runs the sides of a comparison in turns, so that drift in the machine reaches them all. */
public final class Rounds {
  /** One side: {@code round} does the work once and says how it went. */
  public record Side(String label, String unit, Callable<Sample> round) {
    public static Side throughput(String label, Load load, int seconds) {
      return new Side(label, "/s", () -> load.measure(seconds));
    }
  }

  private static final Duration SETTLE = Duration.ofSeconds(2);

  private final int count;
  private final Callable<?> settle;

  Rounds(int count, Children children) {
    this(
        count,
        () -> {
          children.awaitQuiet(SETTLE);
          return children;
        });
  }

  /** {@code settle} runs before each turn. */
  public Rounds(int count, Callable<?> settle) {
    this.count = count;
    this.settle = settle;
  }

  /** Gives a figure for each side, in the order given. */
  public List<Figure> alternate(Side... sides) throws Exception {
    List<Figure> figures =
        Stream.of(sides)
            .map(side -> new Figure(side.label(), side.unit(), new ArrayList<>()))
            .toList();
    for (int round = 1; round <= count; round++) {
      for (int i = 0; i < sides.length; i++) {
        settle.call();
        Sample sample = sides[i].round().call();
        figures.get(i).rounds().add(sample);
        System.out.printf(
            "  round %s, %s: %s %s%n",
            round, sides[i].label(), Numbers.format(sample.value()), sides[i].unit());
      }
    }
    return figures;
  }
}
