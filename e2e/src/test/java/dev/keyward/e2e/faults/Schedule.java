package dev.keyward.e2e.faults;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** The faults of a run, and all their choices, as a function of the seed. */
final class Schedule {
  /**
   * {@code meanwhile} strike while {@code fault} lasts. {@code turn} counts the earlier steps of
   * its kind.
   */
  record Step(Fault fault, List<Fault> meanwhile, int turn, long seed) {}

  private Schedule() {}

  /** Every kind, each as often as its share. */
  static List<Fault> full() {
    return Stream.of(Fault.values())
        .flatMap(fault -> Collections.nCopies(fault.share, fault).stream())
        .toList();
  }

  /** Shuffles the faults, and puts one of the log's inside about half of the isolations. */
  static List<Step> draw(List<Fault> faults, long seed) {
    Random random = new Random(seed);
    List<Fault> left = new ArrayList<>(faults);
    Collections.shuffle(left, random);
    List<Step> steps = new ArrayList<>();
    while (!left.isEmpty()) {
      Fault fault = left.remove(0);
      List<Fault> meanwhile =
          fault.isolatesANode() && random.nextBoolean()
              ? left.stream().filter(Fault.OF_THE_LOG::contains).limit(1).toList()
              : List.of();
      meanwhile.forEach(left::remove);
      int turn = (int) steps.stream().filter(step -> step.fault() == fault).count();
      steps.add(new Step(fault, meanwhile, turn, random.nextLong()));
    }
    return steps;
  }
}
