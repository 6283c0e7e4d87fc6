import java.util.Arrays;
import java.util.HexFormat;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Collectors;

/** Lines of words, to and from the test. Bytes are in hex after an x. */
final class Pipe {
    private static final BlockingQueue<String[]> ANSWERS = new LinkedBlockingQueue<>();

    static byte[] bytes(String word) {
        return HexFormat.of().parseHex(word.substring(1));
    }

    private static String word(Object value) {
        return value instanceof byte[] bytes ? "x" + HexFormat.of().formatHex(bytes)
                                             : String.valueOf(value).replaceAll("\\s", "_");
    }

    static void tell(Object... words) {
        System.out.println(Arrays.stream(words).map(Pipe::word).collect(Collectors.joining(" ")));
    }

    /** Waits for the test's next "answer" line, and returns the words that follow. */
    static synchronized String[] ask(Object... words) {
        tell(words);
        try {
            return ANSWERS.take();
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    static void answer(String[] words) {
        ANSWERS.add(words);
    }
}
