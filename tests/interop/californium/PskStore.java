import java.net.InetSocketAddress;
import javax.crypto.SecretKey;
import org.eclipse.californium.scandium.dtls.ConnectionId;
import org.eclipse.californium.scandium.dtls.HandshakeResultHandler;
import org.eclipse.californium.scandium.dtls.PskPublicInformation;
import org.eclipse.californium.scandium.dtls.PskSecretResult;
import org.eclipse.californium.scandium.dtls.pskstore.AdvancedPskStore;
import org.eclipse.californium.scandium.util.SecretUtil;
import org.eclipse.californium.scandium.util.ServerNames;

/** A client's binary identity and key. A server has neither, and asks the test for each key. */
record PskStore(byte[] identity, byte[] key) implements AdvancedPskStore {
    @Override
    public PskSecretResult requestPskSecretResult(ConnectionId id, ServerNames names,
            PskPublicInformation named, String hmac, SecretKey other, byte[] seed,
            boolean extended) {
        byte[] secret = key != null ? key : Pipe.bytes(Pipe.ask("identity", named.getBytes())[0]);
        return new PskSecretResult(
                id, named, SecretUtil.create(secret, PskSecretResult.ALGORITHM_PSK));
    }

    @Override
    public PskPublicInformation getIdentity(InetSocketAddress peer, ServerNames names) {
        return PskPublicInformation.fromByteArray(identity);
    }

    @Override
    public boolean hasEcdhePskSupported() {
        return false;
    }

    @Override
    public void setResultHandler(HandshakeResultHandler handler) {}
}
