import { useState } from "react";
import { ApiError } from "../api/client";
import { AnswerField, isAnswerable, type Question } from "./questions";

/** For a form that sends a file: each question that the server raises becomes one more field. */
export function useQuestions() {
  const [questions, setQuestions] = useState<Question[]>([]);
  const [answers, setAnswers] = useState<Record<string, string>>({});
  return {
    answers,
    fields: questions.map((question) => (
      <AnswerField
        key={question.field}
        field={question.field}
        choices={question.choices}
        value={answers[question.field ?? ""] ?? ""}
        onChange={(answer) => setAnswers({ ...answers, [question.field ?? ""]: answer })}
      />
    )),
    /** Takes note of an error's question, and throws the error on. */
    note(error: unknown): never {
      if (error instanceof ApiError && isAnswerable(error)) {
        setQuestions((earlier) => [...earlier.filter(({ field }) => field !== error.field), error]);
      }
      throw error;
    },
    forget() {
      setQuestions([]);
      setAnswers({});
    },
  };
}
