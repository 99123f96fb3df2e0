package dev.keyward.bench.report;

import java.util.List;
import org.springframework.web.util.HtmlUtils;

/** Each ratio against its target, as SVG. Bars start at the target, on a scale that doubles. */
final class Chart {
  private static final int WIDTH = 1000;
  private static final int TOP = 64;
  private static final int ROW = 28;
  private static final int LABELS_END = 420;
  private static final int TARGET_X = 620;
  private static final int PER_DOUBLING = 60;
  private static final int MAX_DOUBLINGS = 3;

  private Chart() {}

  static String render(List<Row> rows) {
    StringBuilder bars = new StringBuilder();
    int y = TOP;
    for (Row row : rows) {
      Target target = row.target();
      Double ratio = row.ratio();
      if (target != null && ratio != null) {
        bars.append(bar(row.work(), ratio, target, y));
        y += ROW;
      }
    }
    return """
        <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %s %s" role="img" font-family="sans-serif" font-size="13" fill="#1f2328">
        <title>Each ratio against its target</title>
        <rect width="100%%" height="100%%" fill="#fff"/>
        <text x="16" y="26" font-size="16" font-weight="bold">Each ratio against its target</text>
        %s%s</svg>
        """
        .formatted(WIDTH, y + 12, grid(y), bars);
  }

  /** How far a bar reaches from the target line. It is negative for a miss. */
  static int reach(double margin) {
    double doublings = Math.log(margin) / Math.log(2);
    return (int)
        Math.round(PER_DOUBLING * Math.max(-MAX_DOUBLINGS, Math.min(MAX_DOUBLINGS, doublings)));
  }

  private static String grid(int bottom) {
    StringBuilder grid = new StringBuilder();
    for (int step = -MAX_DOUBLINGS; step <= MAX_DOUBLINGS; step++) {
      int x = TARGET_X + step * PER_DOUBLING;
      String label = (1 << Math.abs(step)) + (step < 0 ? "× worse" : "× better");
      grid.append(
          """
          <path d="M%s %sV%s" stroke="%s"/>
          <text x="%s" y="%s" text-anchor="middle" font-size="11">%s</text>
          """
              .formatted(
                  x,
                  TOP - 4,
                  bottom,
                  step == 0 ? "#1f2328" : "#d8dee4",
                  x,
                  TOP - 10,
                  step == 0 ? "target" : label));
    }
    return grid.toString();
  }

  private static String bar(String work, double ratio, Target target, int y) {
    double margin = target.margin(ratio);
    int reach = reach(margin);
    return """
        <text x="%s" y="%s" text-anchor="end">%s</text>
        <rect x="%s" y="%s" width="%s" height="16" fill="%s"/>
        <text x="%s" y="%s"><tspan font-weight="bold">%s</tspan> (%s)%s</text>
        """
        .formatted(
            LABELS_END,
            y + 17,
            HtmlUtils.htmlEscape(work.replace("`", ""), "UTF-8"),
            TARGET_X + Math.min(0, reach),
            y + 4,
            Math.max(1, Math.abs(reach)),
            margin >= 1 ? "#0969da" : "#cf222e",
            TARGET_X + MAX_DOUBLINGS * PER_DOUBLING + 12,
            y + 17,
            Numbers.format(ratio),
            target.describe(),
            margin >= 1 ? "" : " missed");
  }
}
