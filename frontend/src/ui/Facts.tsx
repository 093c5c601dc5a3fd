import type { ReactNode } from "react";

export type Fact = [name: string, value: ReactNode] | false;

/** Names beside their values. */
export function Facts({ facts }: { facts: Fact[] }) {
  return (
    <dl className="facts">
      {facts
        .filter((fact) => fact !== false)
        .flatMap(([name, value], at) => [
          <dt key={`name ${at}`}>{name}</dt>,
          <dd key={`value ${at}`}>{value}</dd>,
        ])}
    </dl>
  );
}

/** A few headline numbers in a row. */
export function Figures({ figures }: { figures: Fact[] }) {
  return (
    <dl className="figures">
      {figures
        .filter((figure) => figure !== false)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
