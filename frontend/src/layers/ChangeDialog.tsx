import type { ReactNode } from "react";
import { useLocation } from "wouter";
import type { Schemas } from "../api/types";
import { paths } from "../app/paths";
import { ActionDialog } from "../ui/Dialog";
import { useLayer } from "./context";
import { revise } from "./revision";

export interface Closable {
  onClose: () => void;
}

interface Props extends Closable {
  title: string;
  request: () => Schemas["ReviseRequest"] | Promise<Schemas["ReviseRequest"]>;
  onError?: (error: unknown) => never;
  /** Where to go with the new version's id. */
  next?: (id: string) => string | Promise<string>;
  children: ReactNode;
}

/** A form whose result is a new version of the layer. */
export function ChangeDialog({ title, request, onError, next = paths.data, ...props }: Props) {
  const { layer } = useLayer();
  const [, navigate] = useLocation();
  const act = async () =>
    navigate(await next(await revise(layer.id, await request()).catch(onError)));
  return (
    <ActionDialog title={title} verb="Save as a new version" action={act} onClose={props.onClose}>
      {props.children}
    </ActionDialog>
  );
}
