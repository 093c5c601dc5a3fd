import { ArrowDown, ArrowUp } from "lucide-react";
import { type ReactNode, useState } from "react";
import { sortRows, type SortValue } from "./sorting";

export interface TableColumn<Row> {
  key: string;
  title: string;
  cell: (row: Row) => ReactNode;
  /** What to sort by. A column without it cannot be sorted. */
  value?: (row: Row) => SortValue;
  className?: "numeric" | "shrunk";
  hiddenTitle?: boolean;
  explanation?: string;
}

interface Props<Row> {
  label: string;
  rows: Row[];
  columns: (TableColumn<Row> | false)[];
  rowKey: (row: Row) => string | number;
  /** A column's key, after a minus for descending order, and its setter. */
  sorting?: readonly [string, (sort: string) => void];
}

export function Table<Row>({ label, rows, rowKey, sorting, ...props }: Props<Row>) {
  const ownSorting = useState("");
  const [sort, setSort] = sorting ?? ownSorting;
  const columns = props.columns.filter((column) => column !== false);
  const descending = sort.startsWith("-");
  const sorted = columns.find((column) => column.key === sort.slice(descending ? 1 : 0));
  const Arrow = descending ? ArrowDown : ArrowUp;
  return (
    <div className="scrolling" role="group" aria-label={label} tabIndex={0}>
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th
                key={column.key}
                scope="col"
                className={column.className}
                title={column.explanation}
                aria-sort={
                  column === sorted ? (descending ? "descending" : "ascending") : undefined
                }
              >
                {column.value ? (
                  <button
                    type="button"
                    className="link"
                    onClick={() => setSort(sort === column.key ? `-${column.key}` : column.key)}
                  >
                    {column.title}
                    {column === sorted && <Arrow aria-hidden />}
                  </button>
                ) : (
                  <span className={column.hiddenTitle ? "visually-hidden" : undefined}>
                    {column.title}
                  </span>
                )}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {(sorted?.value ? sortRows(rows, sorted.value, descending) : rows).map((row) => (
            <tr key={rowKey(row)}>
              {columns.map((column) => (
                <td key={column.key} className={column.className}>
                  {column.cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
