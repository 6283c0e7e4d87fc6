import static java.util.Arrays.copyOfRange;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.HashMap;
import java.util.Map;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.Message;
import org.eclipse.californium.core.coap.MessageObserverAdapter;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.network.CoapEndpoint;
import org.eclipse.californium.core.network.Exchange;
import org.eclipse.californium.core.server.MessageDeliverer;
import org.eclipse.californium.elements.DtlsEndpointContext;
import org.eclipse.californium.elements.auth.RawPublicKeyIdentity;

/**
 * Californium, steered by californium_peer.py.
 *
 * Commands: open KIND ARGUMENTS, send PORT METHOD URI FORMAT PAYLOAD FLAGS, answer WORDS.
 * Events: opened, response, failed and alert; request and identity, which wait for an answer.
 */
final class Peer implements MessageDeliverer {
    private final Map<String, CoapEndpoint> byPort = new HashMap<>();

    private static Object[] describe(String event, Message message) {
        var source = message.getSourceContext();
        byte[] key = source.getPeerIdentity() instanceof RawPublicKeyIdentity raw
                ? raw.getSubjectInfo() : new byte[0];
        var options = message.getOptions();
        return new Object[] {event, message.getRawCode(), "/" + options.getUriPathString(),
                options.getContentFormat(), message.getPayload(),
                source.get(DtlsEndpointContext.KEY_CIPHER), key,
                source.get(DtlsEndpointContext.KEY_HANDSHAKE_TIMESTAMP)};
    }

    @Override
    public void deliverRequest(Exchange exchange) {
        String[] answer = Pipe.ask(describe("request", exchange.getRequest()));
        var response = new Response(CoAP.ResponseCode.valueOfText(answer[0]));
        response.getOptions().setContentFormat(Integer.parseInt(answer[1]));
        response.setPayload(Pipe.bytes(answer[2]));
        exchange.sendResponse(response);
    }

    @Override
    public void deliverResponse(Exchange exchange, Response response) {
        exchange.getRequest().setResponse(response);
        Pipe.tell(describe("response", response));
    }

    private static CoapEndpoint endpoint(String[] w) throws Exception {
        return switch (w[0]) {
            case "plain" -> Endpoints.plain();
            case "oscore" -> Endpoints.oscore(
                    w[1], Pipe.bytes(w[2]), Pipe.bytes(w[3]), Pipe.bytes(w[4]), Pipe.bytes(w[5]));
            case "psk-client" -> Endpoints.psk(
                    "CLIENT_ONLY", new PskStore(Pipe.bytes(w[1]), Pipe.bytes(w[2])));
            case "psk-server" -> Endpoints.psk("SERVER_ONLY", new PskStore(null, null));
            case "rpk" -> Endpoints.rpk(w[1], w[2], w[3], Pipe.bytes(w[4]), Pipe.bytes(w[5]));
            default -> throw new IllegalArgumentException(w[0]);
        };
    }

    private void open(String[] words) throws Exception {
        CoapEndpoint endpoint = endpoint(words);
        endpoint.setMessageDeliverer(this);
        endpoint.start();
        byPort.put(String.valueOf(endpoint.getAddress().getPort()), endpoint);
        Pipe.tell("opened", endpoint.getUri());
    }

    private void send(String[] words) {
        var request = new Request(CoAP.Code.valueOf(Integer.parseInt(words[1])));
        request.setURI(words[2]);
        request.getOptions().setContentFormat(Integer.parseInt(words[3]));
        if (request.isIntendedPayload())
            request.setPayload(Pipe.bytes(words[4]));
        if (words[5].contains("observe"))
            request.setObserve();
        if (words[5].contains("oscore"))
            request.getOptions().setOscore(new byte[0]);
        request.addMessageObserver(new MessageObserverAdapter() {
            @Override
            protected void failed() {
                Pipe.tell("failed", request.getSendError());
            }
        });
        byPort.get(words[0]).sendRequest(request);
    }

    private void obey(String command, String[] words) throws Exception {
        switch (command) {
            case "open" -> open(words);
            case "send" -> send(words);
            case "answer" -> Pipe.answer(words);
            default -> throw new IllegalArgumentException(command);
        }
    }

    public static void main(String[] arguments) {
        var peer = new Peer();
        try (var input = new BufferedReader(new InputStreamReader(System.in))) {
            for (String line; (line = input.readLine()) != null;) {
                String[] words = line.split(" ");
                peer.obey(words[0], copyOfRange(words, 1, words.length));
            }
        } catch (Exception e) {
            e.printStackTrace();
            System.exit(1);
        }
        System.exit(0);
    }
}
