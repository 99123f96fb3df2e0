package dev.keyward.bench.report;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

/** One comparison. A row with no target is there for context. */
public record Row(String work, Figure keyward, @Nullable Figure baseline, @Nullable Target target) {
  public Row {
    if (baseline != null && !(baseline.median() > 0)) {
      throw new IllegalStateException(baseline.label() + " did nothing correctly in: " + work);
    }
  }

  /** Keyward's median over the baseline's. */
  @JsonProperty
  public @Nullable Double ratio() {
    return baseline == null ? null : keyward.median() / baseline.median();
  }

  @JsonProperty
  public @Nullable Boolean met() {
    Double ratio = ratio();
    return (ratio == null || target == null) ? null : target.margin(ratio) >= 1;
  }
}
