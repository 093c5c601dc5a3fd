export type SortValue = number | string | null | undefined;

/** Rows without a value come last in either direction. */
export function sortRows<Row>(rows: Row[], value: (row: Row) => SortValue, descending: boolean) {
  return rows.toSorted((first, second) => {
    const [one, other] = [value(first), value(second)];
    if (one == null || other == null) return Number(one == null) - Number(other == null);
    const order =
      typeof one === "number" && typeof other === "number"
        ? one - other
        : String(one).localeCompare(String(other), "en", { numeric: true });
    return descending ? -order : order;
  });
}
